import { groupBy } from '../collections.js'
import type { PartState, PartView, SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import { landingNote, obstacleNote } from './landing.js'
import { painter, type Paint, type Style } from './paint.js'
import {
  cautionsOf,
  choicesOf,
  changedOriginal,
  headline,
  largestPart,
  ownWarnings,
  nextStep,
  MENTIONS_NOTE,
  PUBLISHED_NOTE,
  refusalsOf,
  shownParts,
  stateOf,
  type Voice,
} from './phrases.js'
import { planAsConfig, showsConfig } from './plan-config.js'
import { proofNotes } from './proof.js'
import { count, printable, printableLines, sizeOf, type Failure, shortId } from './words.js'

export interface TerminalOptions {
  colour: boolean
  /** Adds the moves, every note, and for a plan its configuration. */
  explain?: boolean | undefined
  /** A program may read the report, so a plan ends with its configuration even without `explain`. */
  piped?: boolean
  /** The command line for a step such as `split` or `port`, with the options that it needs. */
  command: (step: string) => string
}

/** Without `explain`, so that a plan fits a screen. */
const MOST_ITEMS = 5
const STATE_STYLES: Partial<Record<PartState, Style>> = {
  ready: 'green',
  held: 'red',
  closed: 'red',
  reverted: 'red',
  waiting: 'yellow',
}

/** A split for people at a terminal. */
export function terminalReport(view: SplitView, options: TerminalOptions): string {
  const { explain = false, piped = false } = options
  const printsConfig = showsConfig(view) && (explain || piped)
  const paint = painter(options.colour)
  const voice: Voice = {
    part: printable,
    branch: printable,
    command: (step) => `run ${paint('cyan', `\`${printable(options.command(step))}\``)}`,
  }
  const parts = shownParts(view)
  const list = (heading: string, items: readonly string[], isWhole = explain): string | false => {
    const shown = (isWhole ? items : items.slice(0, MOST_ITEMS)).map((item) => `  ${printable(item)}`)
    if (items.length > shown.length) shown.push(`  … and ${items.length - shown.length} more; --explain lists them all`)
    return items.length > 0 && [paint('bold', heading), ...shown].join('\n')
  }
  const byPart = (key: 'conflicts' | 'notes'): string[] =>
    parts.flatMap((part) => part[key].map((item) => `${part.name}: ${item}`))

  const hidden = [
    view.moves.length > 0 && count(view.moves.length, 'move'),
    byPart('notes').length > 0 && count(byPart('notes').length, 'note'),
    showsConfig(view) && !printsConfig && 'the plan as configuration',
  ].filter((item) => item !== false)

  const paragraphs = [
    paint('bold', headline(view)),
    changedOriginal(view),
    partTree(parts, view, voice, paint),
    largestPart(view),
    landingNote(view, voice),
    list(
      'Not merged yet',
      parts.flatMap((part) => (part.obstacle ? `${part.name}: ${obstacleNote(part)}` : [])),
    ),
    list('Not proved', proofNotes(view, voice)),
    list('Mended', view.mends ?? []),
    explain &&
      list(
        'Moves',
        view.moves.map(({ from, to }) => `${from} → ${to}`),
      ),
    list('To decide', choicesOf(view, { ...voice, command: (step) => `run \`${options.command(step)}\`` }, String)),
    explain
      ? list('Notes', byPart('notes'))
      : list(
          'Over the limit',
          cautionsOf(view).map(({ part, caution }) => `${part}: ${caution}`),
        ),
    list(
      'Held back',
      refusalsOf(view).map(({ parts: names, reason }) => `${series(names, 4)}: ${reason}`),
    ),
    list('Conflicts', byPart('conflicts')),
    list(
      'Stragglers',
      view.stragglers.map(({ path, line, uses }) => `${path}:${line} uses ${uses}`),
    ),
    list(MENTIONS_NOTE, view.mentions?.map(({ path, line, uses }) => `${path}:${line} names ${uses}`) ?? []),
    list(PUBLISHED_NOTE, view.published),
    list('Left over', view.leftOver),
    list('Warnings', ownWarnings(view), true),
    !explain && hidden.length > 0 && paint('dim', `--explain adds ${series(hidden)}.`),
    `${paint('bold', 'Next:')} ${nextStep(view, voice)}`,
    printsConfig &&
      `${paint('dim', '# The plan as configuration: edit it, and pass it with --config or commit it as .github/split.yml')}\n${planAsConfig(view)}`,
  ]
  return paragraphs.filter(Boolean).join('\n\n')
}

/** A part hangs under its one prerequisite. One with several hangs under the base, and names them. */
function partTree(parts: readonly PartView[], view: SplitView, voice: Voice, paint: Paint): string {
  const names = new Set(parts.map(({ name }) => name))
  const parentOf = ({ after }: PartView): string | undefined =>
    view.layout !== 'stack' && after.length === 1 && names.has(after[0]!) ? after[0] : undefined
  const children = groupBy(parts, parentOf)
  const rows: { part: PartView; label: string }[] = []
  const draw = (parent: string | undefined, indent: string): void => {
    for (const [index, part] of (children.get(parent) ?? []).entries()) {
      const isLast = index + 1 === children.get(parent)?.length
      const name = printable(part.commit === undefined ? part.name : part.branch)
      rows.push({ part, label: `${indent}${isLast ? '└─' : '├─'} ${name}` })
      draw(part.name, indent + (isLast ? '   ' : '│  '))
    }
  }
  draw(undefined, '')

  const widest = (texts: readonly string[]): number => texts.reduce((most, { length }) => Math.max(most, length), 0)
  const labelWidth = widest(rows.map(({ label }) => label))
  const sizeWidth = widest(parts.map(sizeOf))
  const lines = rows.map(({ part, label }) => {
    const prerequisites = part.after.length > 3 ? count(part.after.length, 'part') : series(part.after.map(printable))
    const order = parentOf(part) === undefined && prerequisites ? `after ${prerequisites}` : ''
    const state = part.state === 'planned' ? order : stateOf(part, view, voice)
    const columns = [
      label.padEnd(labelWidth),
      paint('dim', sizeOf(part).padEnd(sizeWidth)),
      printable(part.title),
      paint(STATE_STYLES[part.state] ?? 'dim', state && `(${state})`),
    ]
    return columns.join('  ').trimEnd()
  })
  const base = /^[0-9a-f]{40,}$/.test(view.baseBranch) ? shortId(view.baseBranch) : view.baseBranch
  return [printable(base), ...lines].join('\n')
}

export function terminalFailure(error: Failure, colour: boolean): string {
  const output = error.output ? `${printableLines(error.output).trimEnd()}\n\n` : ''
  const cause = printableLines(error.message).replaceAll('\n', '\n  ')
  return `${output}${painter(colour)('red', 'error:')} ${cause}\n${printableLines(error.fix)}`
}

/** A unified diff, with nothing in it able to drive the terminal. */
export function terminalDiff(diff: string, colour: boolean): string {
  const paint = painter(colour)
  const styled = (line: string): string => {
    if (/^(diff |--- |\+\+\+ )/.test(line)) return paint('bold', line)
    if (line.startsWith('@@')) return paint('cyan', line)
    return /^[+-]/.test(line) ? paint(line.startsWith('+') ? 'green' : 'red', line) : line
  }
  return printableLines(diff).split('\n').map(styled).join('\n')
}
