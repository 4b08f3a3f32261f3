import { append } from '../../collections.js'
import type { Precedence, Use } from '../../languages/language.js'
import { provides } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import type { Draft } from '../order/draft.js'
import { isSettings } from '../stubs/bridges.js'
import { usesOf } from '../stubs/users.js'
import type { State } from './states.js'

/** An import that does not resolve on some part's branch. */
export interface Breakage {
  warning: string
  /** Order that may mend it. */
  remedies: Precedence[]
}

async function failingUses(tree: Snapshot, path: string): Promise<Use[]> {
  const failing: Use[] = []
  for (const use of await usesOf(tree, path)) {
    if (use.path === undefined || !(await provides(tree, { path: use.path, name: use.name }))) failing.push(use)
  }
  return failing
}

/** A use that fails in `state` but not in the tree that this version of the file was written for. */
async function findBroken(state: Snapshot, home: Snapshot, path: string): Promise<Use | undefined> {
  const failing = await failingUses(state, path)
  const excused = failing.length ? await failingUses(home, path) : []
  return failing.find((use) => !excused.some(({ specifier, name }) => specifier === use.specifier && name === use.name))
}

/** Resolves each part's own files on its branch, and the files not yet changed there that use them. */
export async function findBreakages(draft: Draft, states: readonly State[]): Promise<Breakage[]> {
  const { change, bridges, old } = draft
  const settings = [...change.files.values()].filter(isSettings).map(({ path }) => path)
  const usersOf = new Map<string | undefined, string[]>()
  for (const path of [...change.files.keys(), ...old.outsiders]) {
    const uses = change.files.get(path)?.before?.uses ?? (await usesOf(change.before, path))
    for (const target of new Set(uses.map((use) => use.path))) append(usersOf, target, path)
  }

  const breakages: Breakage[] = []
  for (const { slot, inherited, own } of states) {
    if (slot.kind === 'remove-stubs') continue
    const tree = change.before.with([...inherited, ...own])
    const landed = new Set([...inherited, ...own].map(({ path }) => path))
    const paths = own.map(({ path }) => path)
    const ownSettings = paths.filter((path) => settings.includes(path))
    const users = ownSettings.length ? [...usersOf.values()].flat() : paths.flatMap((path) => usersOf.get(path) ?? [])
    const waiting = [...new Set(users)].filter((path) => !landed.has(path))

    const check = async (path: string): Promise<Breakage[]> => {
      const isOwn = landed.has(path)
      const home = isOwn ? (bridges.edits.has(path) ? bridges.interim : change.after) : change.before
      const use = await findBroken(tree, home, path)
      if (!use) return []
      const what = use.name === undefined ? use.specifier : `${use.name} from ${use.specifier}`
      const targets = (await usesOf(home, path)).flatMap(
        (other) => (other.specifier === use.specifier && other.path) || [],
      )
      const reason = `${path} uses ${what}`
      return [
        {
          warning: `${path} line ${use.line} uses ${what}, which does not resolve once ${slot.name} has landed.`,
          remedies: isOwn
            ? [...targets, ...settings].map((first) => ({ first, next: path, reason }))
            : [...targets, ...ownSettings].map((next) => ({ first: path, next, reason })),
        },
      ]
    }
    for (const found of await Promise.all([...paths, ...waiting].map(check))) breakages.push(...found)
  }
  return breakages
}
