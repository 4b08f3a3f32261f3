import type { Bridge, Declaration } from '../bridges.js'
import { indentationAt, lineEnd, type Replacement } from '../spans.js'
import { arityOf } from './calls.js'

/** The sentence that marks a bridge, for a comment above it. */
export function markOf({ kind, to }: Bridge): string {
  return kind === 'parameters'
    ? `Stub: serves calls to ${to} that still have the old arguments.`
    : `Stub: renamed to ${to}.`
}

export function codeOf({ text, start, end }: Declaration): string {
  return text.slice(start, end)
}

/** Puts lines below a declaration, after `gap` blank ones. Each line that is not empty gets its indentation. */
export function below({ text, start, end }: Declaration, lines: readonly string[], gap = 1): Replacement {
  const indent = indentationAt(text, start)
  const at = lineEnd(text, end)
  return { start: at, end: at, text: '\n'.repeat(gap) + lines.map((line) => `\n${line && indent + line}`).join('') }
}

/** Puts lines directly above a declaration that starts its line, with its indentation. */
export function above({ text, start }: Pick<Declaration, 'text' | 'start'>, lines: readonly string[]): Replacement {
  const indent = indentationAt(text, start)
  return { start, end: start, text: lines.map((line) => `${line}\n${indent}`).join('') }
}

/** Whether other code follows the declaration on its last line, so that nothing can go below it. */
export function sharesLine({ text, end }: Declaration): boolean {
  return !/^[\s;,]*(?:(?:\/\/|#).*|\/\*.*\*\/\s*)?$/.test(text.slice(end, lineEnd(text, end)))
}

/** The comparison that holds where `count` arguments, `extra` of them unlisted, make an old call. */
export function oldCallTest({ parameters = { old: [], next: [] } }: Bridge, count: string, extra = 0): string {
  const [[least, most], [leastOfNew]] = [arityOf(parameters.old), arityOf(parameters.next)]
  return most < leastOfNew ? `${count} <= ${most + extra}` : `${count} >= ${least + extra}`
}
