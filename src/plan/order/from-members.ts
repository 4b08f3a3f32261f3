import { append } from '../../collections.js'
import type { ChangedFile } from '../changes/change.js'
import { spell } from '../changes/places.js'
import { isDistinctive, type Reshape } from '../moves/reshape.js'
import type { Draft } from './draft.js'
import type { Precedences } from './precedences.js'

/** Methods and fields are reached through values, with no import to show it, so they are matched by name. */
export function orderMembers({ change, effects }: Draft, kept: ReadonlySet<string>, order: Precedences): void {
  const [broken, added] = [new Map<string, Reshape[]>(), new Map<string, Reshape[]>()]
  for (const [key, reshape] of effects.reshapedFrom) {
    for (const member of reshape.newMembers.filter(isDistinctive)) append(added, member, reshape)
    if (!kept.has(key))
      for (const member of reshape.brokenMembers.filter(isDistinctive)) append(broken, member, reshape)
  }
  for (const [path, real] of effects.realChanges) {
    const file = change.files.get(path)
    const speaksOf = ({ old }: Reshape): boolean => change.files.get(old.path)?.language === file?.language
    for (const word of file?.before ? real.before.touched : []) {
      for (const { old } of broken.get(word)?.filter(speaksOf) ?? []) {
        order.add({ first: path, next: old.path, reason: `${path} uses ${word} of ${spell(old)}, which changes` })
      }
    }
    for (const word of file?.after ? real.after.touched : []) {
      for (const { next } of added.get(word)?.filter(speaksOf) ?? []) {
        order.add({ first: next.path, next: path, reason: `${path} uses ${word} of ${spell(next)}` })
      }
    }
  }
}

/** A property can also be made by assigning to it, where no outline lists it. */
export function orderProperties({ change, effects }: Draft, order: Precedences): void {
  for (const side of ['before', 'after'] as const) {
    const files = [...change.files.values()].flatMap((file) => {
      const properties = file[side] && effects.realChanges.get(file.path)?.[side].properties
      return properties ? [{ file, ...properties }] : []
    })
    const settersOf = new Map<string, ChangedFile[]>()
    for (const { file, set } of files) if (!file.isTest) for (const name of set) append(settersOf, name, file)
    const imports = (from: ChangedFile, to: ChangedFile): boolean =>
      from[side]?.uses.some((use) => use.path === to.path) ?? false

    for (const { file: reader, read } of files) {
      for (const name of read) {
        const all = settersOf.get(name)?.filter(({ language }) => language === reader.language) ?? []
        // Where several files set it, only an import says which of them are meant.
        for (const { path } of all.filter(
          (setter) => all.length === 1 || imports(setter, reader) || imports(reader, setter),
        )) {
          const [first, next] = side === 'after' ? [path, reader.path] : [reader.path, path]
          order.add({ first, next, reason: `${reader.path} reads ${name}, which ${path} sets` })
        }
      }
    }
  }
}
