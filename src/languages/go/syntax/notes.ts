import { lineStart } from '../../spans.js'

/** The comment above a forwarder. `target` is the new name as the stub spells it. */
export function forwardNote(name: string, target: string): string {
  return `// ${name} ${target.includes('.') ? 'has moved' : 'was renamed'} to ${target}.`
}

/** The comment above a copy of an old definition. */
export function keptNote(name: string): string {
  return `// ${name} stays here only until its last caller is ported.`
}

/** The `//` lines directly above the one that holds the offset, and where they begin. */
export function commentAbove(text: string, offset: number): { start: number; text: string } {
  const end = lineStart(text, offset)
  let start = end
  while (start > 0) {
    const previous = lineStart(text, start - 1)
    if (!text.slice(previous, start).trimStart().startsWith('//')) break
    start = previous
  }
  return { start, text: text.slice(start, end) }
}
