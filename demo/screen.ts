import { hasColour } from '../src/cli/output.js'
import { painter } from '../src/report/paint.js'

const WIDTH = 100
const paint = painter(hasColour(process.stdout))

export class FalseClaim extends Error {}

export function heading(title: string): void {
  console.log(`\n${paint('bold', title)}`)
}

export function say(sentence: string): void {
  for (const line of wrapped(sentence)) console.log(`  ${line}`)
}

export function typed(who: string, comment: string): void {
  console.log(`  ${who} comments ${paint('cyan', comment)}`)
}

/** Prints a statement with its verdict, and ends the demo if it is false. */
export function claim(statement: string, isTrue: boolean, evidence = ''): void {
  console.log(`  ${isTrue ? paint('green', '✓') : paint('red', '✗')} ${statement}`)
  if (!isTrue) throw new FalseClaim(`This is not so: ${statement}\n${evidence}`)
}

/** Shows words that are not the demo's own. */
export function quote(lines: string[]): void {
  for (const line of lines) console.log(`    ${paint('dim', '│')} ${line}`.trimEnd())
}

export function table(rows: string[][]): void {
  const [head = '', ...body] = aligned(rows)
  for (const line of [paint('dim', head), ...body]) console.log(`    ${line}`)
}

export function aligned(rows: string[][]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0))
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(width(column)))
      .join('  ')
      .trimEnd(),
  )
}

export function wrapped(sentence: string): string[] {
  return Array.from(sentence.matchAll(new RegExp(`(\\S.{0,${WIDTH - 7}}|\\S+)(?: +|$)`, 'g')), ([, line = '']) => line)
}
