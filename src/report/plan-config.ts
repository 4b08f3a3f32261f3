import { DEFAULT_CONFIG, type Config } from '../config/config.js'
import { groupBy } from '../collections.js'
import type { SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import { contentsOf } from './plan-contents.js'
import { printableJson, printableLines, unicodeEscape } from './words.js'

type Value = string | number | boolean | readonly Value[] | { readonly [key: string]: Value }

/** A plan of what is left lacks the groups that have landed, so it makes no configuration for the whole change. */
export function showsConfig({ phase, landedParts }: SplitView): boolean {
  return phase === 'plan' && !landedParts
}

/** YAML that names every group of the plan, and gives the same parts when it is handed back. */
export function planAsConfig({ parts, layout, stubbing, config = DEFAULT_CONFIG }: SplitView): string {
  const groups = parts.filter(({ recipe }) => recipe)
  const names = new Set(groups.map(({ name }) => name))
  const configured = new Map(config.groups.map((group) => [group.name, group]))
  // The paths of a divided step are read within that step.
  const steps = groupBy(parts, ({ recipe }) => recipe?.within?.join())
  const unnamed = parts.filter(({ recipe }) => !recipe)
  const contents = new Map([...steps].flatMap(([step, own]) => contentsOf(step ? [...own, ...unnamed] : own)))

  const entries = groups.map((part) => {
    const { title = part.title, body, commits, within } = part.recipe ?? {}
    const group = configured.get(part.name)
    const short = {
      commits: commits?.map(abbreviated),
      within: within?.map(abbreviated),
      after: part.after.filter((name) => names.has(name)),
      reviewers: part.reviewers,
      labels: group?.labels,
    }
    const long = commits ? {} : (contents.get(part) ?? {})
    return [
      `  - name: ${yaml(part.name)}`,
      `    title: ${yaml(title)}`,
      ...(body ? [`    body: ${prose(body)}`] : []),
      ...(group?.force ? ['    force: true'] : []),
      ...Object.entries(short).flatMap(([key, list]) => (list?.length ? `    ${key}: ${yaml(list)}` : [])),
      ...Object.entries<string[]>(long).flatMap(([key, list]) =>
        list.length > 0 ? [`    ${key}:`, ...list.map((item) => `      - ${yaml(item)}`)] : [],
      ),
    ].join('\n')
  })
  const maxParts = Math.max(config.maxParts, groups.length)
  const { groups: _, parts: __, ...settings } = { ...config, ...stubbing, layout, maxParts }
  const changed = Object.entries(settings)
    .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(DEFAULT_CONFIG[key as keyof Config]))
    .map(([key, value]) => `${key}: ${yaml(value as Value)}`)
  const own = unnamed.map(({ name }) => name)
  const note = own.length > 0 ? [`# splitbot adds ${series(own)} itself.`] : []
  return [...note, groups.length > 0 ? `groups:\n${entries.join('\n\n')}` : 'groups: []', ...changed].join('\n')
}

const abbreviated = (id: string): string => id.slice(0, 10)

/** A block where that can hold the text as it is. */
function prose(text: string): string {
  const isSafe =
    printableLines(text) === text && !/^\s|\s$|^\s+$|```|<!|#\d|^\s*\/split/m.test(text.replaceAll('\n\n', '\n'))
  if (!text.includes('\n') || !isSafe) return scalar(text)
  return `|-\n${text.replace(/^(?=.)/gm, '      ')}`
}

function yaml(value: Value): string {
  if (typeof value === 'string') return scalar(value)
  if (typeof value !== 'object') return String(value)
  if (Array.isArray(value)) return `[${value.map(yaml).join(', ')}]`
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${key}: ${yaml(item)}`)
    .join(', ')} }`
}

/** Escapes what a Markdown block would have to alter, so that the text can be copied from one. */
function scalar(value: string): string {
  const isPlain =
    /^[\p{L}/._][\p{L}\p{N}/._()#' -]*$/u.test(value) && !/^(null|true|false|\.\w+|\/split.*)$| $| #|#\d/i.test(value)
  if (isPlain) return value
  const json = JSON.stringify(value).replace(/\\[\\bfr]/g, (escape) =>
    escape === '\\\\' ? escape : unicodeEscape(JSON.parse(`"${escape}"`) as string),
  )
  return printableJson(json).replace(/<(?=!)|`|#(?=\d)/g, unicodeEscape)
}
