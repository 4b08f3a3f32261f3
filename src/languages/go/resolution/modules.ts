import { memoize } from '../../../caches.js'
import { commonest } from '../../../collections.js'
import { folderOf, foldersAbove, joinPath, type SourceTree } from '../../source-tree.js'
import type { GoFile } from '../syntax/file.js'
import { parseManifest, type Directive } from '../settings.js'
import { hasHost, isCompiled, isValidImportPath } from '../syntax/names.js'

/** A folder, and the import path that leads to it. */
interface Root {
  folder: string
  path: string
}

export interface Module extends Root {
  /** Its go.mod; missing for a repository from before modules. */
  manifest: string | undefined
  /** The 21 of `go 1.21`. */
  minorVersion: number
  /** Itself, and the modules of this tree that it builds against. Longest path first. */
  roots: Root[]
}

/** How many files of each usual name are asked where a repository without go.mod lives. */
const WITNESSES = 8
const THREE_PART_HOST = /^(?:github\.com|gitlab\.com|bitbucket\.org|golang\.org)\//

function relativeTo(prefix: string, path: string): string | undefined {
  if (prefix === '') return path
  return path === prefix || path.startsWith(`${prefix}/`) ? path.slice(prefix.length + 1) : undefined
}

function valueOf(directives: readonly Directive[], verb: string): string | undefined {
  return directives.find((directive) => directive.verb === verb)?.words[0]
}

function localReplacements(manifest: string, directives: readonly Directive[]): Root[] {
  return directives.flatMap(({ verb, words }) => {
    const target = words[words.indexOf('=>') + 1] ?? ''
    const isLocal = verb === 'replace' && /^\.\.?(?:\/|$)/.test(target)
    return isLocal ? [{ path: words[0] ?? '', folder: joinPath(folderOf(manifest), target) }] : []
  })
}

/** Import paths to folders and back, for one tree. */
export class Modules {
  private readonly moduleAt = memoize((manifest) => this.load(manifest))
  private commonRoot: Promise<string | undefined> | undefined

  constructor(
    private readonly tree: SourceTree,
    private readonly readFiles: (paths: readonly string[]) => Promise<GoFile[]>,
  ) {}

  /** The module that a folder belongs to, whether or not the folder exists. */
  readonly of = memoize((folder): Promise<Module | undefined> => {
    const manifest = this.nearest(folder, 'go.mod')
    return manifest === undefined ? this.infer(folder) : this.moduleAt(manifest)
  })

  /** The folder that an import leads to from `from`, whether or not it exists; missing for outside code. */
  async resolve(from: string, importPath: string): Promise<string | undefined> {
    const module = await this.of(from)
    for (const root of module?.roots ?? []) {
      const relative = relativeTo(root.path, importPath)
      if (relative !== undefined) return joinPath(root.folder, relative)
    }
    const vendored = joinPath(module?.folder ?? '', `vendor/${importPath}`)
    return this.tree.hasFolder(vendored) ? vendored : undefined
  }

  /** What code in `from` writes to import the folder; missing where its module does not build against that one. */
  async importPath(folder: string, from = folder): Promise<string | undefined> {
    const [importer, owner] = await Promise.all([this.of(from), this.of(folder)])
    const home = owner?.folder ?? ''
    const root = importer?.roots.find((candidate) => candidate.folder === home)
    const relative = relativeTo(home, folder)
    return root && (relative ? `${root.path}/${relative}` : root.path)
  }

  /** The path by which `from` may import the folder, or why there is none. */
  async access(from: string, folder: string): Promise<{ path: string } | { reason: string }> {
    const [own, path] = await Promise.all([this.importPath(from), this.importPath(folder, from)])
    if (own === undefined) return { reason: 'no go.mod gives its import path' }
    if (path === undefined) return { reason: 'its new module is not among those that this one builds against' }
    if (!isValidImportPath(path)) return { reason: 'its new folder has no valid import path' }
    const parent = /^(.*)\/internal(?:\/|$)/.exec(path)?.[1]
    if (parent !== undefined && relativeTo(parent, own) === undefined) {
      return { reason: `${path} is internal to ${parent}` }
    }
    return { path }
  }

  private nearest(folder: string, name: string): string | undefined {
    return foldersAbove(joinPath(folder, name))
      .map((above) => joinPath(above, name))
      .find((path) => this.tree.has(path))
  }

  private async directivesOf(manifest: string): Promise<Directive[]> {
    return (await this.tree.analyse(manifest, parseManifest)) ?? []
  }

  private async load(manifest: string): Promise<Module | undefined> {
    const folder = folderOf(manifest)
    const directives = await this.directivesOf(manifest)
    const path = valueOf(directives, 'module')
    if (!path) return undefined
    const required = new Set(directives.filter(({ verb }) => verb === 'require').map(({ words }) => words[0]))
    const replaced = localReplacements(manifest, directives).filter((root) => required.has(root.path))
    const roots = [{ folder, path }, ...(await this.workspaceRoots(folder)), ...replaced]
    // Without a `go` line, the go command assumes 1.16.
    const minorVersion = Number(/^1\.(\d+)/.exec(valueOf(directives, 'go') ?? '')?.[1] ?? 16)
    return { folder, path, manifest, minorVersion, roots: roots.sort((a, b) => b.path.length - a.path.length) }
  }

  private async workspaceRoots(moduleFolder: string): Promise<Root[]> {
    const workspace = this.nearest(moduleFolder, 'go.work')
    if (workspace === undefined) return []
    const directives = await this.directivesOf(workspace)
    const folders = directives
      .filter(({ verb }) => verb === 'use')
      .map(({ words }) => joinPath(folderOf(workspace), words[0] ?? ''))
    if (!folders.includes(moduleFolder)) return []
    const used = await Promise.all(
      folders.map(async (folder) => {
        const path = valueOf(await this.directivesOf(joinPath(folder, 'go.mod')), 'module')
        return path ? [{ folder, path }] : []
      }),
    )
    return [...used.flat(), ...localReplacements(workspace, directives)]
  }

  /** Without go.mod, the repository's import path shows only in how its packages import each other. */
  private async infer(folder: string): Promise<Module | undefined> {
    this.commonRoot ??= this.vote(
      [this.tree.filesIn(''), this.tree.named('main.go'), this.tree.named('doc.go')].flatMap((paths) =>
        paths.filter((path) => isCompiled(path) && !/(?:^|\/)vendor\//.test(path)).slice(0, WITNESSES),
      ),
    )
    const path = (await this.commonRoot) ?? (await this.vote(this.tree.filesIn(folder).filter(isCompiled)))
    if (path === undefined) return undefined
    return { folder: '', path, manifest: undefined, minorVersion: 0, roots: [{ folder: '', path }] }
  }

  private async vote(witnesses: readonly string[]): Promise<string | undefined> {
    const votes: string[] = []
    for (const { path } of (await this.readFiles(witnesses)).flatMap((file) => file.imports)) {
      const elements = hasHost(path) ? path.split('/') : []
      for (let length = THREE_PART_HOST.test(path) ? 3 : 1; length < elements.length; length++) {
        if (!this.tree.filesIn(elements.slice(length).join('/')).some(isCompiled)) continue
        votes.push(elements.slice(0, length).join('/'))
        break
      }
    }
    return commonest(votes)
  }
}
