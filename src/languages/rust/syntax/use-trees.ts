import { groupBy } from '../../../collections.js'
import type { Item } from './items.js'

/** What a file shows of its rustfmt settings. */
export interface Style {
  indent: string
  /** From the 2024 style on, capitals sort first. */
  sortsByVersion: boolean
}

export const WIDTH = 100
const KEYWORDS = ['self', 'super', 'crate']

export function styleOf(text: string): Style {
  const lists =
    text
      .match(/^\s*(?:pub\S* )?use [^;]*;/gm)
      ?.join('')
      .replace(/\bself,/g, '') ?? ''
  return {
    indent: /^\S.*\{\r?\n([ \t]+)\S/m.exec(text)?.[1] ?? '    ',
    sortsByVersion: /[{,]\s*[A-Z]\w*,\s+[a-z]/.test(lists),
  }
}

/** Orders two `use` trees as rustfmt does. */
export function compareTrees(a: string, b: string, { sortsByVersion }: Style): number {
  const keyOf = (segment: string): string => {
    if (KEYWORDS.includes(segment)) return String(KEYWORDS.indexOf(segment))
    if (/^[*{]/.test(segment)) return `9${segment}`
    if (sortsByVersion) return `3${segment.replaceAll('_', '!').replace(/\d+/g, (digits) => digits.padStart(9, '0'))}`
    return (/^[A-Z][A-Z\d_]*$/.test(segment) ? '5' : /^[A-Z]/.test(segment) ? '4' : '3') + segment
  }
  const [first = '', second = ''] = [a, b].map((tree) =>
    tree
      .replace(/ as \w+$/, '')
      .split('::')
      .map(keyOf)
      .join('\0'),
  )
  return first < second ? -1 : Number(first > second)
}

/** An import as it is spelt after the path that its whole statement starts with. */
export function leafText({ target, name, parent }: Item): string {
  const path = target.slice(parent?.target.length).join('::')
  return name === target.findLast((segment) => segment !== 'self') ? path : `${path} as ${name}`
}

/** `lead` is what stands before the tree on its line. */
function writeTree(prefix: string, leaves: readonly string[], margin: string, lead: string, style: Style): string {
  const [only = ''] = leaves
  if (leaves.length === 1) return (prefix + only).replace(/::self\b/, '')
  const inner = margin + style.indent
  const entries = [...groupBy(leaves, (leaf) => /^.*?::/.exec(leaf)?.[0] ?? leaf)]
    .map(([head, group]) =>
      writeTree(
        head,
        group.map((leaf) => leaf.slice(head.length)),
        inner,
        '',
        style,
      ),
    )
    .sort((a, b) => compareTrees(a, b, style))
  if (entries.length === 1) {
    const head = only.slice(0, only.indexOf('::') + 2)
    return writeTree(
      prefix + head,
      leaves.map((leaf) => leaf.slice(head.length)),
      margin,
      lead,
      style,
    )
  }
  const isNested = entries.some((entry) => entry.endsWith('}'))
  const flat = `${prefix}{${entries.join(', ')}}`
  if (!isNested && (margin + lead + flat).length <= WIDTH - (lead ? 3 : 2)) return flat
  const lines: string[] = []
  for (const entry of entries) {
    const last = lines.at(-1)
    const standsAlone = isNested && `${last}${entry}`.includes('::')
    const room = entry === entries.at(-1) ? WIDTH : WIDTH - 1
    if (last === undefined || standsAlone || `${last} ${entry},`.length > room) lines.push(`${inner}${entry},`)
    else lines[lines.length - 1] = `${last} ${entry},`
  }
  return `${prefix}{\n${lines.join('\n')}\n${margin}}`
}

/** A statement as rustfmt lays it out. `opening` runs from its visibility to the `::` that the leaves follow. */
export function writeUse(opening: string, leaves: readonly string[], margin: string, style: Style): string {
  const [, lead = '', prefix = ''] = /^(.*?use )(.*)$/.exec(opening) ?? []
  return `${lead}${writeTree(prefix, [...new Set(leaves)], margin, lead, style)};`
}

/** What a `use` statement takes, by which rustfmt sorts it. */
export const treeOf = (statement: string): string => statement.replace(/^[^]*?\buse |;$|(?<=[{,])\s+/g, '')

export function openingOf({ visibility, target }: Pick<Item, 'visibility' | 'target'>): string {
  return `${visibility} use ${target.map((segment) => `${segment}::`).join('')}`.trimStart()
}
