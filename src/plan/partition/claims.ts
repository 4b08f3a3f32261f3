import { indexBy } from '../../collections.js'
import type { Config, GroupConfig } from '../../config/config.js'
import { mostAlike } from '../../config/mistake.js'
import { firstMatcher } from '../../config/paths.js'
import { foldersAbove } from '../../languages/source-tree.js'
import { series } from '../../series.js'
import type { CommitsOf } from '../affinity/topics.js'
import { stronglyConnected } from '../components.js'
import type { Draft } from '../draft.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { BadPin, PinConflict } from '../pin-refusal.js'
import type { EarlierPart, StoredPin } from '../plan.js'
import { homeFinder } from './earlier.js'

export interface ClaimRequest {
  config: Config
  earlier: readonly EarlierPart[]
  pins?: readonly StoredPin[] | undefined
  commitsOf?: CommitsOf | undefined
}

/** Which group asks for which piece. */
export interface Claims {
  /** The configured groups and the parts that stored pins name, each after those of its `after`. */
  groups: GroupConfig[]
  pins: Map<Piece, GroupConfig>
  /** By a pin, or else by a wish. */
  groupOf: (piece: Piece) => GroupConfig | undefined
  /** The stored pins that still name something. */
  kept: StoredPin[]
  badPins: BadPin[]
  /** The pieces that the commits of two groups change. */
  conflicts: PinConflict[]
  warnings: string[]
}

export function prerequisitesAmong(groups: readonly GroupConfig[]): (group: GroupConfig) => GroupConfig[] {
  const named = new Map(groups.map((group) => [group.name, group]))
  return ({ after }) => after.flatMap((name) => named.get(name) ?? [])
}

/** Finds the pieces that an id names: one piece, all of a file, or all under a folder. */
export function pieceFinder(pieces: readonly Piece[]): (id: string) => readonly Piece[] {
  const index = indexBy(pieces, (piece) => new Set([idOf(piece), piece.file.path, ...foldersAbove(piece.file.path)]))
  return (id) => index.get(id) ?? index.get(id.replace(/^\.\/|\/$/g, '')) ?? []
}

/** Where several pins name a piece, the narrowest holds, and a stored one holds over the configuration's. */
export function findClaims(draft: Draft, { config, earlier, pins: stored = [], commitsOf }: ClaimRequest): Claims {
  const { pieces, change, original } = draft
  const find = pieceFinder(pieces.all)
  const named = new Map(config.groups.map((group) => [group.name, group]))
  const settled = new Set(earlier.flatMap(({ name, isSettled }) => (isSettled ? name : [])))
  const pins = new Map<Piece, GroupConfig>()
  const [badPins, warnings, kept]: [BadPin[], string[], StoredPin[]] = [[], [], []]
  const refuse = (id: string, group: string): number =>
    badPins.push({ id, group, nearest: mostAlike(id, pieces.all.map(idOf)) })
  // What has landed is no piece any more, and what is left of its file may be one.
  const landedFiles = [...original.change.files.keys()].filter(
    (path) => change.before.entry(path) !== original.change.before.entry(path),
  )
  const pin = (id: string, group: GroupConfig): boolean => {
    const landed = landedFiles.find((path) => id.startsWith(`${path}#`) || path.startsWith(id))
    const rest = settled.has(group.name) ? [] : pieces.in(landed).filter(({ name }) => name === undefined)
    for (const piece of find(id).length ? find(id) : rest) pins.set(piece, group)
    return find(id).length > 0 || landed !== undefined
  }

  const shared = new Map<Piece, GroupConfig[]>()
  for (const piece of config.groups.some(({ commits }) => commits) ? pieces.all : []) {
    const owners = (commitsOf?.(piece) ?? []).flatMap(({ id }) =>
      config.groups.filter(({ commits }) => commits?.some((typed) => id.startsWith(typed))),
    )
    if (new Set(owners).size > 1) shared.set(piece, [...new Set(owners)])
    else if (owners[0]) pins.set(piece, owners[0])
  }
  const listed = config.groups.flatMap((group) => group.pieces?.map((id) => ({ id, group })) ?? [])
  const owners = new Map<string, string>()
  for (const { id, group } of listed.sort((a, b) => a.id.length - b.id.length)) {
    const alsoIn = owners.get(id) ?? group.name
    owners.set(id, alsoIn)
    if (alsoIn !== group.name) badPins.push({ id, group: group.name, nearest: [], alsoIn })
    else if (!pin(id, group)) refuse(id, group.name)
  }
  const configured = new Map(pins)
  for (const { isNew, ...own } of stored.filter((one) => one.isNew ?? !settled.has(one.part))) {
    const { part: name } = own
    const { title } = earlier.find((part) => part.name === name) ?? {}
    const group = named.get(name) ?? { name, title, paths: [], reviewers: [], labels: [], after: [] }
    const gone = own.pieces.filter((id) => !pin(id, group) || (isNew && !find(id).length))
    if (isNew) for (const id of gone) refuse(id, name)
    else if (gone.length) warnings.push(`The pin of ${series(gone)} to ${name} is dropped: that no longer changes.`)
    if (gone.length === own.pieces.length) continue
    named.set(name, group)
    kept.push({ ...own, pieces: own.pieces.filter((id) => !gone.includes(id)) })
  }
  for (const [piece, { name }] of configured) {
    const moved = pins.get(piece)?.name
    if (moved !== name) warnings.push(`${idOf(piece)} is pinned to ${name}, but has since been moved to ${moved}.`)
  }

  const conflicts = [...shared].flatMap(([piece, [first, ...others]]): PinConflict[] => {
    const [id, to] = [idOf(piece), others.at(-1)?.name]
    if (pins.has(piece) || !first || !to) return []
    const why = 'commits of both groups change it, and beside paths and pieces it can be in only one'
    const move = { do: 'move' as const, pieces: [id], to }
    return [{ pieces: [id, id], groups: [first.name, to], strength: 'certain', why, change: move }]
  })
  const [indexOf, homeOf] = [firstMatcher(config.groups.map(({ paths }) => paths)), homeFinder(earlier)]
  // A part that a stored pin names wishes to keep what it has.
  const holderOf = (piece: Piece): GroupConfig | undefined => {
    const group = named.size > config.groups.length ? named.get(homeOf([piece])?.name ?? '') : undefined
    return group && !config.groups.includes(group) ? group : undefined
  }
  const claimed = new Map(
    pieces.all.map((piece) => [piece, pins.get(piece) ?? config.groups[indexOf(piece.file.path)] ?? holderOf(piece)]),
  )
  const groups = stronglyConnected(named.values(), prerequisitesAmong(config.groups)).flat()
  return { groups, pins, groupOf: (piece) => claimed.get(piece), kept, badPins, conflicts, warnings }
}
