import { perObject, remembered } from '../../caches.js'
import type { Definition, NamedPlace, Outline, Project, Use } from '../language.js'
import type { Layout } from '../layout.js'
import { folderOf, joinPath, perTree, type SourceTree } from '../source-tree.js'
import { holdsCode, isComponent, isDeclaration, isSource, isTest, runtimePath } from './syntax/file-kinds.js'
import { packageOf } from './resolution/packages.js'
import { isRelative } from './resolution/files.js'
import { isThirdParty } from './resolution/inference.js'
import { resolve, resolveBySettings } from './resolution/resolve.js'
import { compilerProjectOf } from './resolution/tsconfig.js'
import type { ModuleDefinition } from './syntax/definitions.js'
import { readFacts, type Facts, type Mention } from './syntax/facts.js'
import { readLayout } from './syntax/layout.js'
import { withImpliedReferences } from './syntax/references.js'

export function factsAt(tree: SourceTree, path: string): Promise<Facts | undefined> {
  return holdsCode(path) ? tree.analyse(path, readFacts) : Promise.resolve(undefined)
}

/** The names that a file exports itself, as opposed to through a wildcard. */
export const exportsOf = perObject(
  ({ definitions }: Facts): ReadonlyMap<string, ModuleDefinition> =>
    new Map(definitions.filter(({ exported }) => exported).map((found) => [found.name, found])),
)

/** Whether other files see the top-level names without an import. Node and test runners give each file a scope. */
async function sharesGlobals(tree: SourceTree, path: string, facts: Facts): Promise<boolean> {
  if (!facts.isScript || isDeclaration(path)) return facts.isScript
  return !isTest(path) && !/\.[cm][jt]s$/.test(path) && (await packageOf(tree, path))?.manifest.type !== 'module'
}

async function definitionsOf(tree: SourceTree, path: string, facts: Facts): Promise<Definition[]> {
  const isShared = await sharesGlobals(tree, path, facts)
  if (!isShared && facts.globals.length === 0) return facts.definitions
  const own = new Set(facts.definitions.map(({ name }) => name))
  return [...facts.definitions, ...facts.globals.filter(({ name }) => !own.has(name))]
    .map((found) => (isShared || !own.has(found.name) ? { ...found, exported: true } : found))
    .sort((a, b) => a.span.start - b.span.start)
}

async function outline(tree: SourceTree, path: string): Promise<Outline | undefined> {
  const facts = await factsAt(tree, path)
  if (!facts) return undefined
  let module = isComponent(path) ? path : runtimePath(path)
  // ES modules spell out the path, so their callers can tell `a.js` from `a/index.js`.
  if (module.endsWith('/index.js') && (await packageOf(tree, path))?.manifest.type !== 'module') {
    module = `${module.slice(0, -'/index.js'.length)}.js`
  }
  return { module, definitions: await definitionsOf(tree, path, facts), inert: facts.inert, unsure: facts.unsure }
}

async function layout(tree: SourceTree, path: string): Promise<Layout | undefined> {
  const found = isSource(path) ? await tree.analyse(path, readLayout) : undefined
  if (!found) return undefined
  const { blocks, members, jsx } = found
  const configs = jsx.tags.length > 0 ? (await compilerProjectOf(tree, path)).configs : []
  const options = configs.find((config) => config.jsx !== undefined) ?? {}
  return { blocks, members, references: withImpliedReferences(found, options) }
}

type Destination = Pick<Use, 'path' | 'inferred' | 'unknown'>

async function destinationOf(tree: SourceTree, from: string, { specifier, asType }: Mention): Promise<Destination> {
  const configured = await resolveBySettings(tree, from, specifier, asType)
  if (configured !== undefined) return { path: configured }
  const path = await resolve(tree, from, specifier, asType)
  if (path !== undefined) return { path, inferred: true }
  // `new URL('./assets/', import.meta.url)` names a folder.
  const isFolder =
    isRelative(specifier) && /(?:^|\/)\.{0,2}$/.test(specifier) && tree.hasFolder(joinPath(folderOf(from), specifier))
  return isFolder || (await isThirdParty(tree, from, specifier)) ? { path } : { path, unknown: true }
}

async function uses(tree: SourceTree, from: string): Promise<Use[]> {
  const found: Use[] = []
  let [previous, destination]: [Mention | undefined, Destination] = [undefined, {}]
  for (const mention of (await factsAt(tree, from))?.mentions ?? []) {
    const { specifier, name, localName, line, patches, asType } = mention
    // The names of one import stand in a row.
    if (specifier !== previous?.specifier || asType !== previous.asType)
      destination = await destinationOf(tree, from, mention)
    found.push({ specifier, name, localName, line, patches, ...destination })
    previous = mention
  }
  return found
}

interface Trail {
  places: NamedPlace[]
  /** False where the name is only assumed, in a file whose names cannot be known. */
  certain: boolean
}

async function follow(tree: SourceTree, place: NamedPlace, seen: Set<string>): Promise<Trail | undefined> {
  const { path, name } = place
  const key = `${path}\0${name}`
  if (seen.has(key) || !tree.has(path)) return undefined
  seen.add(key)
  const facts = await factsAt(tree, path)
  const assumed = { places: [place], certain: false }
  if (!facts) return assumed
  const through = (trail: Trail | undefined): Trail | undefined =>
    trail && { ...trail, places: [place, ...trail.places] }

  const definition = exportsOf(facts).get(name)
  if (definition) {
    const { origin } = definition
    const target = origin && (await resolve(tree, path, origin.specifier, definition.typeOnly))
    // A required module stands for what it assigns to `module.exports`; a namespace is a thing of its own.
    const targetFacts = target !== undefined && origin?.name === undefined ? await factsAt(tree, target) : undefined
    const isAssigned = targetFacts && targetFacts.format !== 'module' && exportsOf(targetFacts).has('default')
    const next = origin?.name ?? (isAssigned ? 'default' : undefined)
    if (target === undefined || next === undefined) return { places: [place], certain: true }
    return through(await follow(tree, { path: target, name: next }, seen))
  }

  const wildcards = facts.wildcards.filter(({ identical }) => identical || name !== 'default')
  const targets = await Promise.all(wildcards.map(({ specifier }) => resolve(tree, path, specifier)))
  // Read as one batch, but followed in order, so that the answer does not depend on timing.
  await Promise.all(targets.map(async (target) => target !== undefined && factsAt(tree, target)))
  let guess: Trail | undefined
  for (const target of targets) {
    const trail = target === undefined ? assumed : through(await follow(tree, { path: target, name }, seen))
    if (trail?.certain) return trail
    guess ??= trail
  }
  return guess ?? (facts.open || (name === 'default' && facts.format === 'commonjs') ? assumed : undefined)
}

const trailsIn = perTree(() => new Map<string, Promise<Trail | undefined>>())

export async function trace(tree: SourceTree, { path, name }: NamedPlace): Promise<NamedPlace[]> {
  const trail = await remembered(trailsIn(tree), `${path}\0${name}`, () => follow(tree, { path, name }, new Set()))
  return trail?.places.slice() ?? []
}

export function openProject(tree: SourceTree): Project {
  return {
    outline: (path) => outline(tree, path),
    layout: (path) => layout(tree, path),
    uses: (path) => uses(tree, path),
    trace: (place) => trace(tree, place),
  }
}
