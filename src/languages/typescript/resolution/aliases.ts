import { folderOf, joinPath, type SourceTree } from '../../source-tree.js'
import { isComponent, isDeclaration, runtimePath, withoutExtension } from '../syntax/file-kinds.js'
import { fillPattern, starOf } from './files.js'
import { objectOf, stringsOf } from './json.js'
import { exportMap, mainTargets, packageOf, targetsIn, type Package } from './packages.js'
import { sourcesOf } from './resolve.js'
import { compilerProjectOf, configuredPath } from './tsconfig.js'

/** How a specifier ends: with no extension, the compiled file's, or the source file's own. */
export type Ending = 'none' | 'runtime' | 'source'

/** The paths that lead to a file, those with the given ending first. */
export function spellingsOf(path: string, ending: Ending): string[] {
  if (isComponent(path)) return [path]
  const stem = withoutExtension(path)
  const spellings = {
    none: /(?:^|\/)index$/.test(stem) ? [folderOf(stem), stem] : [stem],
    runtime: [path.endsWith('.jsx') ? path : runtimePath(path)],
    source: isDeclaration(path) ? [] : [path],
  }
  // Neither Node nor the compiler guesses .mjs or .cjs.
  const preferred = ending === 'none' && /\.[cm][jt]s$/.test(path) ? 'runtime' : ending
  return [...new Set([...spellings[preferred], ...spellings.runtime, ...spellings.none, ...spellings.source])]
}

/** A specifier pattern, and the patterns that it stands for. */
type Mapping = [pattern: string, targets: string[]]

function invert(mappings: readonly Mapping[], spellings: readonly string[]): string[] {
  return spellings.flatMap((spelling) =>
    mappings.flatMap(([pattern, targets]) =>
      targets.flatMap((target) => {
        const star = starOf(target, spelling)
        return star === undefined ? [] : fillPattern(pattern, star)
      }),
    ),
  )
}

async function packageMappings(tree: SourceTree, owner: Package, map: object): Promise<Mapping[]> {
  return Promise.all(
    Object.entries(map).map(async ([pattern, target]): Promise<Mapping> => {
      const sources = await Promise.all(targetsIn(target).map((path) => sourcesOf(tree, owner, path)))
      return [pattern, sources.flat()]
    }),
  )
}

/** What `from` may call the file through `paths`, `baseUrl` or `#imports`. */
export async function aliasesFor(tree: SourceTree, from: string, to: string, ending: Ending): Promise<string[]> {
  const { folder, configs } = await compilerProjectOf(tree, from)
  const configured = configs.flatMap(({ paths = {}, pathsFolder = '', baseUrl }): Mapping[] => [
    ...Object.entries(paths).map(([pattern, targets]): Mapping => [
      pattern,
      stringsOf(targets).map((target) => configuredPath(target, baseUrl ?? pathsFolder, folder)),
    ]),
    ['*', baseUrl === undefined ? [] : [joinPath(baseUrl, '*')]],
  ])
  const own = await packageOf(tree, from)
  const imports = objectOf(own?.manifest.imports)
  const mappings = configured.concat(own ? await packageMappings(tree, own, imports) : [])
  // An `#import` may also stand for another package.
  const redirects = Object.entries(imports).map(([pattern, target]): Mapping => [pattern, targetsIn(target)])
  const packageNames = redirects.length > 0 ? await packageNamesFor(tree, to, ending, true) : []
  return invert(mappings, spellingsOf(to, ending)).concat(invert(redirects, packageNames))
}

/** What other packages may call the file. With `deep`, also by its path, where the package allows that. */
export async function packageNamesFor(tree: SourceTree, to: string, ending: Ending, deep: boolean): Promise<string[]> {
  const owner = await packageOf(tree, to)
  const [name] = stringsOf(owner?.manifest.name)
  if (!owner || name === undefined) return []
  const map = exportMap(owner) ?? { '.': mainTargets(owner), './*': deep ? './*' : null }
  return invert(await packageMappings(tree, owner, map), spellingsOf(to, ending)).map(
    (subpath) => name + subpath.slice(1),
  )
}
