import type { PartView } from '../publish/view/types.js'
import { clip, printable } from './words.js'

/** Mermaid refuses 500 edges, and long before that nobody can read the picture. */
const MOST_NODES = 60
const MOST_EDGES = 200

/** The order of the parts as a Mermaid block; empty where it would be too large. */
export function orderGraph(parts: readonly PartView[], baseBranch: string): string {
  const ids = new Map(parts.map(({ name }, index) => [name, `p${index}`]))
  const edges = parts.flatMap(({ after }, index) => {
    const sources = after.flatMap((name) => ids.get(name) ?? [])
    return (sources.length > 0 ? sources : ['base']).map((source) => `  ${source} --> p${index}`)
  })
  if (parts.length === 0 || parts.length > MOST_NODES || edges.length > MOST_EDGES) return ''
  const nodes = parts.map(({ name, state }, index) => `  p${index}["${label(name)}${state === 'landed' ? ' ✓' : ''}"]`)
  return ['```mermaid', 'flowchart LR', `  base(["${label(baseBranch)}"])`, ...nodes, ...edges, '```'].join('\n')
}

function label(name: string): string {
  return printable(clip(name, 60)).replace(/[^\p{L}\p{N} ./_-]/gu, (character) => `#${character.codePointAt(0)};`)
}
