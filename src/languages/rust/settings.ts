import { tomlValue } from '../kit/settings-parsers.js'
import { baseNameOf, folderOf, joinPath } from '../source-tree.js'

export const MANIFEST = 'Cargo.toml'

export interface Dependency {
  /** The folder of a path dependency. */
  folder: string | undefined
  /** It goes by its key, and not by the name of its library. */
  isRenamed: boolean
  /** The workspace's manifest has the details. */
  isInherited: boolean
  /** All that the manifest says of it. */
  source: string
}

export interface Manifest {
  path: string
  /** Missing where it has only a workspace. */
  name: string | undefined
  libraryName: string
  libraryRoot: string
  /** The root files of the other targets that it locates itself. */
  roots: string[]
  /** Paths in `use` start at the crate's root. */
  isEdition2015: boolean
  isPublished: boolean
  /** By the name that code uses. */
  dependencies: Map<string, Dependency>
  workspaceDependencies: Map<string, Dependency>
}

type Table = Partial<Record<string, unknown>>

const tableOf = (value: unknown): Table => (typeof value === 'object' && value ? (value as Table) : {})
const stringOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
const identifier = (name: string): string => name.replaceAll('-', '_')

export function readManifest(text: string, path: string): Manifest {
  const top = tableOf(tomlValue(text))
  const [own, library] = [tableOf(top.package), tableOf(top.lib)]
  const located = (relative: unknown): string[] =>
    typeof relative === 'string' ? [joinPath(folderOf(path), relative)] : []
  const dependenciesIn = (tables: readonly unknown[]): Map<string, Dependency> => {
    const lists = tables.flatMap((table) => ['dev-', 'build-', ''].map((kind) => tableOf(table)[`${kind}dependencies`]))
    const entries = lists.flatMap((list) => Object.entries(tableOf(list)))
    return new Map(
      entries.map(([key, value]) => {
        const { path: relative, package: renamed, workspace } = tableOf(value)
        const source = JSON.stringify(
          lists.map((list) => tableOf(list)[key]).flatMap((each, at) => (each ? [at % 3, each] : [])),
        )
        return [
          identifier(key),
          { folder: located(relative)[0], isRenamed: !!renamed, isInherited: !!workspace, source },
        ]
      }),
    )
  }
  const targets = ['bin', 'test', 'example', 'bench'].flatMap((kind) => Object.values(tableOf(top[kind])))
  return {
    path,
    name: stringOf(own.name),
    libraryName: identifier(stringOf(library.name) ?? stringOf(own.name) ?? ''),
    libraryRoot: joinPath(folderOf(path), stringOf(library.path) ?? 'src/lib.rs'),
    roots: [own.build, ...targets.map((target) => tableOf(target).path)].flatMap(located),
    isEdition2015: (own.edition ?? '2015') === '2015',
    isPublished: own.publish !== false,
    dependencies: dependenciesIn([top, ...Object.values(tableOf(top.target))]),
    workspaceDependencies: dependenciesIn([top.workspace]),
  }
}

export function isSettings(path: string): boolean {
  return baseNameOf(path) === MANIFEST || baseNameOf(path) === 'Cargo.lock'
}

export function packageName(path: string, text: string): string | undefined {
  return baseNameOf(path) === MANIFEST ? readManifest(text, path).name : undefined
}
