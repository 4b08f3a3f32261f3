import { groupBy } from '../../../../collections.js'
import { indexStubs } from '../../../kit/stub-index.js'
import type { Stub } from '../../../language.js'
import type { SourceTree } from '../../../source-tree.js'
import { replaceSpans } from '../../../spans.js'
import { reachOfString, reliancesOf } from '../../resolution/reliances.js'
import { resolverOf } from '../../resolution/resolver.js'
import { starsOf, type DottedString, type Import } from '../../syntax/source.js'
import { readInFull } from '../open-stub.js'
import { absoluteSpecifier, habitOf } from '../spelling.js'
import type { Importable } from '../style.js'
import { importEditsFor } from './import-edits.js'
import { destinationOf, passesOn, requalify, respell, type Porting } from './porting.js'
import { portQualifiedNames } from './qualified-names.js'

/** An import of the name from its new place, under the name that this file knows it by. */
async function reimport(porting: Porting, item: Import, name: string, local: string): Promise<Importable | undefined> {
  const from = porting.resolver.modules.find(porting.path, item.specifier).module?.path
  const to = await destinationOf(porting, from, name)
  const specifier = to && respell(porting, item, to.path)
  const isExplicit = item.alias === item.name && item.alias !== undefined
  return specifier
    ? { specifier, name: to.name, alias: local !== to.name || isExplicit ? local : undefined }
    : undefined
}

async function portName(porting: Porting, item: Import): Promise<void> {
  if (item.name === undefined || item.name === '*' || (await porting.resolver.submoduleTaken(porting.path, item)))
    return
  const importable = await reimport(porting, item, item.name, item.local)
  if (!importable) return
  porting.imports.remove(item)
  porting.imports.add(item, importable)
}

async function portStar(porting: Porting, star: Import): Promise<void> {
  const { resolver, index, path, source, imports } = porting
  const stub = index.at(resolver.modules.find(path, star.specifier).module?.path)
  if (!stub) return
  const twin = index.twin(stub.path)
  const specifier = twin && twin !== path && respell(porting, star, twin)
  if (specifier) {
    imports.remove(star)
    return imports.add(star, { specifier, name: '*' })
  }

  const offered = new Set(await resolver.starNames(stub.path))
  const used = (await reliancesOf(resolver, path, source)).flatMap(({ path: from, name, loads, qualifier }) =>
    from === stub.path && name && !loads && !qualifier && offered.has(name) ? name : [],
  )
  const candidates = stub.whole
    ? [...offered]
    : stub.forwards.map(({ name }) => name).filter((name) => offered.has(name))
  const passedOn = passesOn(porting, star)
    ? candidates.filter((name) => index.provides(stub.path, name) || stub.movedTo)
    : []
  let isNeeded = !stub.whole
  for (const name of new Set([...used, ...passedOn])) {
    const importable = source.bindings.has(name) ? undefined : await reimport(porting, star, name, name)
    if (importable) imports.add(star, importable)
    else if (used.includes(name) || index.provides(stub.path, name)) isNeeded ||= !source.bindings.has(name)
  }
  if (!isNeeded && !(await resolver.mayHaveAnyName(stub.path))) imports.remove(star)
}

/** The names in one string: several for `patch.multiple`, which can only move together. */
async function portString(porting: Porting, strings: readonly DottedString[]): Promise<void> {
  const { resolver, path, habit } = porting
  const moves = []
  for (const string of strings) {
    const reach = string.kind === 'mention' ? undefined : await reachOfString(resolver, path, string)
    const to = reach && (await destinationOf(porting, reach.module.path, string.parts[reach.depth]?.name))
    if (!reach || !to || (moves[0] && moves[0].to.path !== to.path)) return
    moves.push({ parts: string.parts, reach, to })
  }
  for (const { parts, reach, to } of moves) {
    const { roots } = habitOf(resolver.modules, path, [{ specifier: parts[0]?.name ?? '' }])
    const specifier = absoluteSpecifier(resolver.modules, path, to.path, { ...habit, roots })
    if (specifier) requalify(porting, parts, reach, specifier, to)
  }
}

export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  const resolver = resolverOf(tree)
  const index = indexStubs(stubs)
  const file = await readInFull(resolver, path)
  if (!file || file.source.unsure || index.at(path)?.whole) return file?.text ?? ''
  const { text, source } = file
  const habit = habitOf(resolver.modules, path, source.imports)
  const porting: Porting = { resolver, index, path, text, source, habit, imports: importEditsFor(text), edits: [] }

  for (const item of source.imports) await portName(porting, item)
  for (const star of starsOf(source)) await portStar(porting, star)
  await portQualifiedNames(porting)
  const byStart = groupBy(source.strings, ({ parts }) => parts[0]?.start)
  for (const strings of byStart.values()) await portString(porting, strings)

  const edits = new Map(porting.edits.map((edit) => [edit.start, edit]))
  return replaceSpans(text, [...edits.values(), ...porting.imports.replacements(source.imports)])
}
