import { series } from '../series.js'
import type { Config } from '../config/config.js'
import { Refusal } from '../refusal.js'
import { blocks, bullets, code, fitted, table, text } from './markdown.js'
import { count } from './words.js'

const COMMANDS: [command: string, meaning: string][] = [
  ['/split', 'Splits this pull request into parts, or brings its split up to date'],
  ['/split plan', 'Shows the plan, and makes no branch or pull request'],
  ['/split <head sha>', 'Splits a pull request from a fork, once you have read that commit'],
  ['/split status', 'Repairs the parts and refreshes the dashboard'],
  ['/split land', 'Merges each part, one at a time, once it is approved and green'],
  ['/split pause', 'Stops merging'],
  ['/split mend', 'Rearranges the parts by what their failed CI says'],
  ['/split join <part> <part>…', 'Makes one part of several'],
  ['/split move <piece or path>… <part>', 'Moves a function or file to another part, or to a new one'],
  ['/split deprecate', 'Opens a part that makes each stub warn'],
  ['/split port', 'Opens a part that ports the remaining callers of the old place'],
  ['/split restore', 'Opens a part that brings removed stubs back'],
  ['/split abort', 'Closes the parts that have not landed, and leaves this pull request as it was'],
  ['/split help', 'Shows this'],
]

const EXAMPLE = ['groups:', '  billing: [src/billing/, test/billing/]', '  search: src/search/', 'maxFiles: 10']

export function helpReply(): string {
  const rows = COMMANDS.map(([command, meaning]) => [code(command), meaning])
  return blocks(
    'splitbot turns a large pull request into small ones that are each safe to land. A command starts a line of a new comment, and needs write permission.',
    table(['Command', 'What it does'], rows, rows.length),
    'No configuration is needed. To choose the groups, put a fenced `split` block under the command or in the description, or commit `.github/split.yml`:',
    ['```split', ...EXAMPLE, '```'].join('\n'),
  )
}

export function refusalReply(refusal: Pick<Refusal, 'message' | 'fix'>): string {
  const [cause = '', ...details] = refusal.message.split('\n')
  const fixes = refusal.fix.split('\n')
  return fitted((most) =>
    blocks(`⚠️ ${text(cause)}`, bullets(details, most, text), ...fixes.slice(0, most + 1).map(text)),
  )
}

/** For a fault of our own. The error stays in the log, where `reference` finds it, since it may hold a secret. */
export function failureReply(reference?: string): string {
  return blocks(
    '⚠️ splitbot failed unexpectedly. Nothing is lost, and repeating the command finishes the work.',
    `If it fails again, ask whoever runs splitbot to look in its log${reference ? ` for ${code(reference)}` : ''}.`,
  )
}

/** The check of a changed split.yml, from what parsing it gave or threw. */
export function configCheck(outcome: Config | Refusal): { passed: boolean; title: string; summary: string } {
  if (outcome instanceof Refusal) {
    return { passed: false, title: 'The split configuration has a mistake', summary: refusalReply(outcome) }
  }
  const summary = fitted((most) =>
    blocks(
      `It names ${count(outcome.groups.length, 'group')}. Other files are grouped by ${code(`rest: ${outcome.rest}`)}.`,
      bullets(
        outcome.groups,
        most,
        ({ name, paths, pieces = [], commits = [] }) =>
          `${code(name)}: ${series([...paths, ...pieces, ...commits].map(code))}`,
      ),
    ),
  )
  return { passed: true, title: 'The split configuration is valid', summary }
}
