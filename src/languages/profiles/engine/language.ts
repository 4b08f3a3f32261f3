import type { Language, Project } from '../../language.js'
import { baseNameOf, type SourceTree } from '../../source-tree.js'
import type { Profile } from '../profile.js'
import { findLoaders, findLoads } from './loads.js'
import { findUses, type ReadSource, trace } from './lookup.js'
import { findConstraints } from './order/constraints.js'
import { isFoundByNamespace, layoutOf, outlineOf } from './outline.js'
import { readSource } from './read.js'
import type { Source } from './source.js'

function projectOf(tree: SourceTree, profile: Profile, read: ReadSource): Project {
  return {
    outline: (path) => read(tree, path).then((source) => source && outlineOf(source)),
    layout: (path) => read(tree, path).then((source) => (source && !source.unsure ? layoutOf(source) : undefined)),
    uses: (path) => read(tree, path).then((source) => (source ? findUses(tree, source, read) : [])),
    loads: (path) => findLoads(tree, profile, path),
    module: async (path) => (isFoundByNamespace(profile) ? undefined : path),
    mayUse: (paths, targets) => findLoaders(tree, profile, paths, targets),
    trace: (place) => trace(tree, profile.lookup, place, read),
  }
}

/** The language that a profile describes. `relatives` share their names with it, as C++ does with C. */
export function languageFrom(main: Profile, ...relatives: Profile[]): Language {
  const profiles = [main, ...relatives]
  const owns = (path: string): boolean => profiles.some(({ files }) => files.test(path))
  const analyse = (text: string, path: string): Promise<Source> => {
    const claimant = profiles.find(({ claims }) => claims?.files.test(path) && claims.text.test(text))
    return readSource(claimant ?? profiles.find(({ files }) => files.test(path)) ?? main, path, text)
  }
  const read: ReadSource = async (tree, path) => (owns(path) ? tree.analyse(path, analyse) : undefined)
  return {
    name: profiles.map(({ name }) => name).join(' or '),
    owns,
    lexicon: main.lexicon,
    isTest: (path) => main.tests.test(path),
    // The build files of C and C++ are mostly lists of sources, which can be divided.
    isSettings: (path) => main.lookup.by !== 'include' && main.buildFiles.test(baseNameOf(path)),
    open: async (tree) => projectOf(tree, main, read),
    // Each statement is one item, so there is nothing to merge.
    writeImport: async ({ items }) => items[0]?.text ?? '',
    constraints: (change) => findConstraints(main, change, read),
  }
}
