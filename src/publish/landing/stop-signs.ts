import type { PartPullRequest } from '../forge.js'

const DO_NOT_MERGE = String.raw`(?:(?:do ?not|don['’]?t|no|never) ?(?:merge|land|submit)|not (?:ready (?:to|for) merge|for merge|to be merged))`
const UNFINISHED = 'dnm|wip|work in progress|(?:on )?hold|draft|blocked|not ready'
const LABEL = new RegExp(String.raw`\b(?:${DO_NOT_MERGE}|${UNFINISHED})\b`, 'i')

/** The same words can be what a change is about, as in "Do not merge adjacent nodes" or "Hold the lock longer". */
const TITLES = [
  new RegExp(
    String.raw`\b${DO_NOT_MERGE}(?: (?:this|me|it|pr|please))*(?: *(?:$|[^\w ])| (?:yet|until|till|before)\b)`,
    'i',
  ),
  new RegExp(String.raw`(?<!\w)[[(](?:${UNFINISHED})[\])]|^\W*(?:${UNFINISHED}) *(?:[:!]|$)|^\W*(?:wip|dnm)\b`, 'i'),
  /\b(?:DO ?NOT ?MERGE|DON['’]?T MERGE|DNM|WIP)\b/,
]

/** The label or title that says not to merge, as a phrase. */
export function stopSignOn({ labels, title }: Pick<PartPullRequest, 'labels' | 'title'>): string | undefined {
  const spaced = (text: string): string => text.replace(/(?<=\w)[_-](?=\w)/g, ' ')
  const label = labels.find((name) => LABEL.test(spaced(name)))
  if (label !== undefined) return `the label "${label}"`
  return TITLES.some((pattern) => pattern.test(spaced(title))) ? 'the title' : undefined
}
