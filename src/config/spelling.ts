import { Mistake, nearest, quoted } from './mistake.js'
import { KEYS } from './schema.js'
import { repeatedKey, type Typed, type TypedEntry } from './yaml.js'

/** Brings keys and the short form of `groups` to the one spelling that the validator knows. */
export function respell(root: Typed): Typed {
  const top = withKeys(root, KEYS.top)
  if (!(top.value instanceof Map)) return top
  for (const key of ['groups', 'moves'] as const) {
    const entry = top.value.get(key)
    if (entry?.value === undefined) continue
    const items = Array.isArray(entry.value) ? entry.value : key === 'groups' ? groupsOf(entry) : [entry]
    entry.value = items.map((item) => withKeys(item, KEYS[key]))
  }
  return top
}

function groupsOf(groups: Typed): Typed[] {
  if (!(groups.value instanceof Map)) return [groups]
  const keys = new Set([...groups.value.keys()].map(fold))
  if (keys.has('name') && ['paths', 'pieces', 'commits'].some((key) => keys.has(key))) return [groups]
  return [...groups.value].map(([name, entry]) => {
    const fields = new Map(entry.value instanceof Map ? entry.value : [['paths', entry]])
    if (fields.has('name')) throw repeatedKey('name', fields.get('name')?.keyOffset ?? entry.offset)
    fields.set('name', { value: name, offset: entry.keyOffset, keyOffset: entry.keyOffset })
    return { offset: entry.keyOffset, value: fields }
  })
}

function withKeys(node: Typed, known: readonly string[]): Typed {
  if (!(node.value instanceof Map)) return node
  const entries = new Map<string, TypedEntry>()
  for (const [typed, entry] of node.value) {
    if (typed === '$schema') continue
    const key = known.find((candidate) => fold(candidate) === fold(typed))
    if (key === undefined) throw new Mistake(entry.keyOffset, `${quoted(typed)} is not a key.`, advice(typed, known))
    if (entries.has(key)) throw repeatedKey(key, entry.keyOffset)
    entries.set(key, { ...entry })
  }
  return { offset: node.offset, value: entries }
}

function advice(typed: string, known: readonly string[]): string {
  if (isKey(typed, KEYS.top)) return 'It belongs at the top level: remove its indentation.'
  if (isKey(typed, KEYS.groups)) return 'It belongs in an entry of "groups": indent it there.'
  if (typed.includes(':')) return 'Put a space after the colon.'
  const meant = nearest(typed, known)
  return meant ? `Did you mean "${meant}"?` : `The keys here are: ${known.join(', ')}.`
}

export function isKey(typed: string, known: readonly string[]): boolean {
  return known.some((key) => fold(key) === fold(typed))
}

function fold(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, '')
}
