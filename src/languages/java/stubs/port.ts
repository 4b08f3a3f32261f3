import { indexStubs } from '../../kit/stub-index.js'
import type { NamedPlace, Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, withLineEndsOf, type Replacement } from '../../spans.js'
import { declarationsAt, nameOf } from '../project.js'
import { bindingsOf, placeOf } from '../resolution/bindings.js'
import { readFile } from '../resolution/classes.js'
import { resolverOf } from '../resolution/resolver.js'
import { startOf, type Import, type JavaType, type Member, type Site } from '../syntax/model.js'
import { isVisible } from './context.js'
import { editImports, type NewImport } from './import-edits.js'

const withQualifiers = (site: Site | undefined): Site[] => (site ? [site, ...withQualifiers(site.qualifier)] : [])

export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  const file = await readFile(tree, path)
  if (!file || file.unsure) return file?.text ?? ''
  const [index, resolver] = [indexStubs(stubs), resolverOf(tree)]
  const targetOf = async (place: NamedPlace | undefined): Promise<Member | undefined> => {
    const to = place && index.forward(place.path, place.name)
    return to && (await declarationsAt(tree, to)).find((member) => isVisible(member, file))
  }
  const bindings = await bindingsOf(resolver, file)
  const targets = await Promise.all(
    bindings.map(async ({ site, place }) => (place?.name === site.name ? targetOf(place) : undefined)),
  )
  const moving = bindings.flatMap((binding, at) => (targets[at] ? { ...binding, target: targets[at] } : []))
  const replaced = new Set(moving.flatMap(({ site }) => withQualifiers(site)))
  const covered = new Set(moving.flatMap(({ site }) => withQualifiers(site.qualifier)))
  const staying = bindings.filter(({ site }) => !replaced.has(site) && !site.on)

  const removed: Import[] = []
  for (const found of file.imports.filter((each) => !staying.some(({ meaning }) => meaning.via === each))) {
    const place = placeOf(await resolver.imported(found, file), true)
    const isServing = bindings.some(({ meaning }) => meaning.via === found) && found.word !== undefined
    if (isServing || index.at(place?.path)?.whole || (await targetOf(place))) removed.push(found)
  }
  const added: NewImport[] = []
  /** Imports the name, unless the file has another meaning for it. */
  const claim = (word: string, name: string, isStatic: boolean): boolean => {
    const rivals = [...file.imports.filter((found) => !removed.includes(found)), ...added].filter(
      (found) => found.word === word,
    )
    const isOwn = file.types.some((type) => [type, ...type.nested, ...type.members].some((own) => own.name === word))
    const isFree = !isOwn && !staying.some(({ site, meaning }) => site.name === word && meaning.type?.id !== name)
    if (!rivals.length && isFree && name !== [file.packageName, word].filter(Boolean).join('.'))
      added.push({ name, word, isStatic })
    return rivals.length ? rivals.every((found) => found.name === name) : isFree
  }
  const spell = ({ id, name }: JavaType): string => (claim(name, id, false) ? name : id)
  const edits = moving
    .filter(({ site }) => !covered.has(site))
    .map(({ site, meaning, target }): Replacement => {
      const span = { start: startOf(site), end: site.end }
      if (target.kind === 'heading') return { ...span, text: spell(target.owner) }
      const name = nameOf(target)
      const staysBare = meaning.via?.word !== undefined && claim(name, `${target.owner.id}.${name}`, true)
      // Type arguments may stand between the dot and the name.
      const generics = /<[^]*/.exec(file.text.slice(span.start, site.start))?.[0] ?? ''
      return { ...span, text: staysBare ? name : `${spell(target.owner)}.${generics}${name}` }
    })
  const imports = editImports(file, added, removed).map((edit) => ({
    ...edit,
    text: withLineEndsOf(file.text, edit.text),
  }))
  return replaceSpans(file.text, [...imports, ...edits])
}
