import { append } from '../../collections.js'
import type { Use } from '../../languages/language.js'
import { SIDES } from '../changes/change.js'
import { provides } from '../changes/places.js'
import type { Snapshot } from '../changes/snapshot.js'
import type { Draft } from '../draft.js'

import type { Piece } from '../pieces/piece.js'
import { isSettings } from '../stubs/bridges.js'
import { usesOf } from '../changes/readings.js'
import type { State } from './states.js'

export interface Remedy {
  first: Piece
  next: Piece
  reason: string
}

/** An import that does not resolve on some part's branch. */
export interface Breakage {
  warning: string
  /** Order that may mend it. */
  remedies: Remedy[]
}

export async function failingUses(tree: Snapshot, path: string): Promise<Use[]> {
  const failing: Use[] = []
  for (const use of await usesOf(tree, path)) {
    if (use.path === undefined || !(await provides(tree, { path: use.path, name: use.name }))) failing.push(use)
  }
  return failing
}

export const isSameUse = (a: Use, b: Use): boolean => a.specifier === b.specifier && a.name === b.name

/** A use that fails in `state`, but not at an end of the change from which this version of the file has code. */
async function findBroken({ change }: Draft, state: Snapshot, path: string): Promise<Use | undefined> {
  const failing = await failingUses(state, path)
  if (!failing.length) return undefined
  const exact = SIDES.filter((side) => change[side].entry(path)?.id === state.entry(path)?.id).slice(0, 1)
  const excused = await Promise.all((exact.length ? exact : SIDES).map((side) => failingUses(change[side], path)))
  return failing.find((use) => !excused.flat().some((other) => isSameUse(use, other)))
}

/** What a new use leads to must come sooner, and what an old one leads to must go later. */
function remediesFor({ pieces }: Draft, path: string, use: Use, settings: readonly string[], reason: string): Remedy[] {
  return SIDES.flatMap((side) => {
    const users = pieces.in(path).filter((piece) => piece[side]?.uses.some((own) => isSameUse(own, use)))
    const target = users[0]?.[side]?.uses.find((own) => isSameUse(own, use))?.path
    const { name } = use
    const offering =
      target === undefined ? [] : name === undefined ? pieces.in(target) : pieces.offering(side, { path: target, name })
    const providers: Piece[] = [...offering, ...settings.flatMap((other) => pieces.in(other))]
    return users.flatMap((user) =>
      providers.map((provider) =>
        side === 'after' ? { first: provider, next: user, reason } : { first: user, next: provider, reason },
      ),
    )
  })
}

/** Resolves each part's own files on its branch, and the other files there that use them. */
export async function findBreakages(draft: Draft, states: readonly State[]): Promise<Breakage[]> {
  const { change, old } = draft
  const settings = [...change.files.values()].filter(isSettings).map(({ path }) => path)
  const usersOf = new Map<string | undefined, string[]>()
  for (const path of [...change.files.keys(), ...old.outsiders]) {
    const uses = change.files.get(path)?.before?.uses ?? (await usesOf(change.before, path))
    for (const target of new Set(uses.map((use) => use.path))) append(usersOf, target, path)
  }

  const breakages: Breakage[] = []
  for (const { slot, inherited, own, isHeld } of states) {
    if (slot.kind === 'remove-stubs' || isHeld) continue
    const tree = change.before.with([...inherited, ...own])
    const paths = own.map(({ path }) => path)
    const users = paths.some((path) => settings.includes(path))
      ? [...usersOf.values()].flat()
      : paths.flatMap((path) => usersOf.get(path) ?? [])
    const check = async (path: string): Promise<Breakage[]> => {
      const use = await findBroken(draft, tree, path)
      if (!use) return []
      const what = use.name === undefined ? use.specifier : `${use.name} from ${use.specifier}`
      const warning = `${path} line ${use.line} uses ${what}, which does not resolve once ${slot.name} has landed.`
      return [
        {
          warning,
          remedies: remediesFor(draft, path, use, use.path === undefined ? settings : [], `${path} uses ${what}`),
        },
      ]
    }
    for (const found of await Promise.all([...new Set([...paths, ...users])].map(check))) breakages.push(...found)
  }
  return breakages
}
