import { posix } from 'node:path'
import { folderOf, type SourceTree } from '../../source-tree.js'
import { isSource, isTypeScript, runtimePath } from '../syntax/file-kinds.js'
import { factsAt } from '../project.js'
import { aliasesFor, packageNamesFor, spellingsOf, type Ending } from '../resolution/aliases.js'
import { isRelative } from '../resolution/files.js'
import { packageOf } from '../resolution/packages.js'
import { aliasBehind, resolve, resolveBySettings } from '../resolution/resolve.js'
import { compilerProjectOf } from '../resolution/tsconfig.js'

/** How a file spells the modules of its own repository. */
export interface Habit {
  ending: Ending
  aliased: boolean
  /** The aliases that it loads modules through, and so that whatever runs it must know. */
  aliases?: readonly (string | undefined)[]
}

const NEIGHBOURS_TO_ASK = 8

function endingOf(specifier: string): Ending {
  if (isTypeScript(specifier)) return 'source'
  return isSource(specifier) ? 'runtime' : 'none'
}

async function shownBy(tree: SourceTree, path: string, specifiers?: readonly string[]): Promise<Habit | undefined> {
  const mentions = specifiers ? [] : ((await factsAt(tree, path))?.mentions ?? [])
  const all = specifiers ?? mentions.map(({ specifier }) => specifier)
  const loaded = specifiers ?? mentions.flatMap(({ specifier, loads }) => (loads ? specifier : []))
  const aliases = await Promise.all(loaded.map((specifier) => aliasBehind(tree, path, specifier)))
  const targets = await Promise.all(all.map((specifier) => resolve(tree, path, specifier)))
  // A .mjs or .cjs file is always spelt out, and so shows no habit.
  const own = all.filter((_, at) => /\.[jt]sx?$/.test(targets[at] ?? ''))
  const relative = own.find(isRelative)
  if (relative !== undefined) return { ending: endingOf(relative), aliased: false, aliases }
  const [first] = own
  if (first === undefined) return undefined
  return { ending: isSource(first) ? endingOf(first) : await requiredEnding(tree, path), aliased: true, aliases }
}

async function requiredEnding(tree: SourceTree, path: string): Promise<Ending> {
  const isModule = /\.m[jt]s$/.test(path) || (await packageOf(tree, path))?.manifest.type === 'module'
  if (!isTypeScript(path)) return isModule ? 'runtime' : 'none'
  const [options] = (await compilerProjectOf(tree, path)).configs
  if (options?.rewriteRelativeImportExtensions === true) return 'source'
  const isBundled = typeof options?.module === 'string' && !/^node/i.test(options.module)
  return isModule && !isBundled ? 'runtime' : 'none'
}

/** The habit that the given specifiers show, or else the file, its neighbours, or its settings. */
export async function habitOf(tree: SourceTree, path: string, specifiers?: readonly string[]): Promise<Habit> {
  const own = await shownBy(tree, path, specifiers)
  if (own) return own
  const required = await requiredEnding(tree, path)
  const neighbours = tree
    .filesIn(folderOf(path))
    .filter((file) => file !== path && posix.extname(file) === posix.extname(path))
    .slice(0, NEIGHBOURS_TO_ASK)
  const habits = await Promise.all(neighbours.map((file) => shownBy(tree, file)))
  return { ending: habits.find((habit) => habit && !habit.aliased)?.ending ?? required, aliased: false }
}

function relativeSpecifier(from: string, to: string): string {
  const path = posix.relative(`/${folderOf(from)}`, `/${to}`)
  return isRelative(path) ? path : `./${path}`.replace(/\/$/, '')
}

/** Whether the compiler may refuse a relative path to the file, which lies outside the project's root. */
async function isOutOfProject(tree: SourceTree, from: string, to: string): Promise<boolean> {
  const { folder, configs } = await compilerProjectOf(tree, from)
  const roots = configs.flatMap(({ rootDir, composite }) => rootDir ?? (composite === true ? folder : []))
  return isTypeScript(from) && roots.some((root) => root !== '' && !to.startsWith(`${root}/`))
}

/** Whether the specifier rests on an alias that nothing shows to be known at run time. */
export async function isUnproven(tree: SourceTree, from: string, specifier: string, habit: Habit): Promise<boolean> {
  const alias = await aliasBehind(tree, from, specifier)
  return alias !== undefined && !habit.aliases?.includes(alias)
}

/** What `from` should call `to`: across packages the package's name, and otherwise as the habit is. */
export async function specifierFor(tree: SourceTree, from: string, to: string, habit: Habit): Promise<string> {
  const relative = spellingsOf(to, habit.ending).map((spelling) => relativeSpecifier(from, spelling))
  const crosses = (await packageOf(tree, from))?.folder !== (await packageOf(tree, to))?.folder
  const candidates = [
    ...(crosses ? await packageNamesFor(tree, to, habit.ending, false) : []),
    ...(crosses || habit.aliased ? await aliasesFor(tree, from, to, habit.ending) : []),
    ...(crosses && habit.aliased ? await packageNamesFor(tree, to, habit.ending, true) : []),
    ...relative,
  ]
  for (const candidate of candidates) {
    const isLastResort = crosses && (await isOutOfProject(tree, from, to))
    if (!isLastResort && (await isUnproven(tree, from, candidate, habit))) continue
    const found = await resolveBySettings(tree, from, candidate)
    // The stub of `a.ts` cannot call `a/index.ts` by `./a`, though the tree without the stub can.
    const isSelf = from !== to && spellingsOf(from, 'none').some((own) => relativeSpecifier(from, own) === candidate)
    if (found !== undefined && runtimePath(found) === runtimePath(to) && !isSelf) return candidate
  }
  return relativeSpecifier(from, to)
}
