import { groupBy } from '../../../collections.js'
import type { OpenChange, Spot } from '../../constraints.js'
import { textOf } from '../../spans.js'
import { importText } from '../layout.js'
import { readFile } from '../resolution/classes.js'
import { resolverOf, type Meaning } from '../resolution/resolver.js'
import { withNested, type Import, type JavaFile, type JavaType, type Member, type Site } from '../syntax/model.js'

export type Side = Spot['side']
export const SIDES = ['before', 'after'] as const
export const OTHER = { before: 'after', after: 'before' } as const
export type Sides<T> = Record<Side, T>

export async function onSides<T>(make: (side: Side) => T): Promise<Sides<Awaited<T>>> {
  const [before, after] = await Promise.all([make('before'), make('after')])
  return { before, after }
}

/** A class's heading, or all of its members of one name, in both versions of a changed file. */
export interface Unit {
  path: string
  /** `Class` or `Class.member`. */
  label: string
  members: Sides<Member[]>
  owner: Sides<JavaType | undefined>
  uses: Sides<{ site: Site; meaning: Meaning }[]>
  /** Its code, where that changes. */
  edits: Spot[]
  /** The imports or files that change what its code means. */
  rebinders: Spot[]
  /** Both of those. */
  spots: Spot[]
}

export function spotOfImport(path: string, side: Side, { start, word, name }: Import): Spot {
  return { path, side, offset: start, imported: word ?? name }
}

export function importsOnlyIn(files: Sides<JavaFile | undefined>, side: Side): Import[] {
  const others = new Set(files[OTHER[side]]?.imports.map(importText))
  return files[side]?.imports.filter((found) => !others.has(importText(found))) ?? []
}

/** What makes a name in the unit stand for something else after the change than before it. */
function rebindersOf(
  change: OpenChange,
  { path, uses }: Pick<Unit, 'path' | 'uses'>,
  imports: Sides<Import[]>,
): Spot[] {
  const bare = (side: Side): Map<string, Meaning> =>
    new Map(
      uses[side].flatMap(({ site, meaning }) => (site.on ? [] : [[`${site.role === 'call'} ${site.name}`, meaning]])),
    )
  const [old, next] = [bare('before'), bare('after')]
  return SIDES.flatMap((side) =>
    [...(side === 'before' ? old : next)].flatMap(([key, { via, type }]): Spot[] => {
      const own = imports[side].filter((found) => found === via || key.endsWith(` ${found.word}`))
      if (own.length) return own.map((found) => spotOfImport(path, side, found))
      const other = (side === 'before' ? next : old).get(key)
      const isRebound =
        type && other && other.type?.id !== type.id && !imports[OTHER[side]].some((found) => found === other.via)
      return isRebound && !change[OTHER[side]].has(type.file.path) ? [{ path: type.file.path, side }] : []
    }),
  )
}

export async function unitsOf(change: OpenChange, path: string): Promise<Unit[]> {
  const files = await onSides((side) => readFile(change[side], path))
  const imports = await onSides((side) => importsOnlyIn(files, side))
  const types = await onSides((side) => withNested(files[side]?.types ?? []))
  const all = SIDES.flatMap((side) =>
    types[side].flatMap(({ heading, members }) => [heading, ...members]).map((member) => ({ side, member })),
  )
  const alike = groupBy(all, ({ member }) => `${member.owner.id}#${member.name}`)
  return Promise.all(
    [...alike.values()].map(async (versions) => {
      const { name, owner: type } = (versions[0] as (typeof all)[number]).member
      const members = await onSides((at) => versions.flatMap(({ side, member }) => (side === at ? member : [])))
      const owner = await onSides((side) => types[side].find(({ id }) => id === type.id))
      const uses = await onSides((side) =>
        Promise.all(
          members[side].flatMap(({ sites, owner: { file } }) =>
            sites.map(async (site) => ({ site, meaning: await resolverOf(change[side]).meaning(site, file) })),
          ),
        ),
      )

      const code = (side: Side): string =>
        members[side].map((member) => textOf(member.owner.file.text, member) + member.stub?.type).join('\0')
      const isEdited = code('before') !== code('after')
      const edits = isEdited ? versions.map(({ side, member }) => ({ path, side, offset: member.start })) : []
      const rebinders = rebindersOf(change, { path, uses }, imports)
      const label = name ? `${type.name}.${name}` : type.name
      return { path, label, members, owner, uses, edits, rebinders, spots: [...edits, ...rebinders] }
    }),
  )
}
