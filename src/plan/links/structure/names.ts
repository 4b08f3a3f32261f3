import { append, indexBy, without } from '../../../collections.js'
import type { NamedPlace, Use } from '../../../languages/language.js'
import { type ChangedFile, OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { isNamed, provides, spell, trace, traceAll } from '../../changes/places.js'
import type { Snapshot } from '../../changes/snapshot.js'
import type { Draft } from '../../draft.js'
import type { Piece } from '../../pieces/piece.js'
import type { Links } from '../links.js'
import { isLookalike } from './lookalikes.js'

/** The places on a name's way to its definition that the other tree does not have. */
async function placesLacking(tree: Snapshot, chain: readonly NamedPlace[]): Promise<NamedPlace[]> {
  if (!chain[0] || (await provides(tree, chain[0]))) return []
  const lacking: NamedPlace[] = []
  for (const place of chain) if (!(await provides(tree, place))) lacking.push(place)
  return lacking
}

/** The pieces that give a new use what it leads to. */
async function neededBy(draft: Draft, file: ChangedFile, use: Use, users: readonly Piece[]): Promise<Piece[]> {
  const { change, pieces } = draft
  const target = change.files.get(use.path ?? '')
  const needed: Piece[] = []
  if (target && !target.before) {
    // Whoever takes the module as a whole may take any of its names.
    const takesAll =
      users.some(({ action }) => action !== 'ports') &&
      !file.after?.uses.some((other) => other.path === use.path && other.name !== undefined)
    needed.push(...(takesAll ? pieces.in(target.path) : pieces.opening(target.path)))
  } else if (target && !target.language && users.some(({ action }) => action !== 'ports')) {
    needed.push(...pieces.in(target.path))
  }
  if (!isNamed(use)) return needed
  const chain = await trace(change.after, use)
  const lacking = (await isLookalike(draft, file, 'after', use)) ? chain : await placesLacking(change.before, chain)
  return [...needed, ...lacking.flatMap((place) => pieces.offering('after', place))]
}

/** The pieces that take away what an old use leads to. */
async function lostTo(draft: Draft, file: ChangedFile, use: Use): Promise<Piece[]> {
  const { change, pieces, old } = draft
  if (use.path === undefined) return []
  const replacement = old.replacements.get(use.path)
  const stillLoads =
    replacement &&
    (old.places.some(({ file: { path }, host }) => host && path === use.path) ||
      file.after?.uses.some(({ specifier, path }) => specifier === use.specifier && path === replacement))
  const deletion = stillLoads || change.after.has(use.path) ? [] : pieces.in(use.path)
  if (!isNamed(use)) return [...deletion]
  const chain = await trace(change.before, use)
  const isGone = !(await provides(change.after, { path: stillLoads ? replacement : use.path, name: use.name }))
  const lacking = isGone ? await placesLacking(change.after, chain) : []
  const lost = (await isLookalike(draft, file, 'before', use)) ? chain : lacking
  return [...(isGone ? deletion : []), ...lost.flatMap((place) => pieces.offering('before', place))]
}

/** The names that a piece declares on one side. */
function declaredBy(piece: Piece, side: Side): readonly string[] {
  const { kind, name = '', file, within } = piece
  const code = piece[side]
  if (!code) return []
  if (kind === 'member' && !within.length) return [name]
  return kind === 'file' ? (file[side]?.outline?.definitions.map((found) => found.name) ?? []) : code.declares
}

/** The names that a piece claims on this side and not on the other. Each key is a scope, and then the name. */
function ownClaims(piece: Piece, side: Side): string[] {
  const { kind, file, within } = piece
  const moduleOn = (at: Side): string | undefined => (kind === 'import' ? file.path : file[at]?.outline?.module)
  const [other, module] = [OTHER_SIDE[side], moduleOn(side)]
  const declared = declaredBy(piece, side)
  const own = without(declared, declaredBy(piece, other))
  const inModule = module === file.path ? [] : module === moduleOn(other) ? own : declared
  return [
    ...own.map((name) => [file.path, ...within, name]),
    ...inModule.map((name) => [module, ...within, name]),
    ...without(piece[side]?.exports ?? [], piece[other]?.exports ?? []).map((name) => [file.path, '(exports)', name]),
  ].map((parts) => parts.join('\0'))
}

/** A name that leaves one piece for another of the same module must be defined, or exported, exactly once throughout. */
function tieRedeclarations({ pieces }: Draft, links: Links): void {
  const coming = indexBy(pieces.all, (piece) => ownClaims(piece, 'after'))
  for (const [key, leaving] of indexBy(pieces.all, (piece) => ownClaims(piece, 'before'))) {
    links.tie(leaving, coming.get(key) ?? [], {
      rule: 'name',
      reason: `${key.split('\0').at(-1)} must be defined exactly once`,
    })
  }
}

/** A new version comes after whatever gives it what it uses, and an old one is gone before any of that is taken away. */
export async function linkByNames(draft: Draft, links: Links): Promise<void> {
  const { change, pieces } = draft
  const files = [...change.files.values()]
  await Promise.all(
    SIDES.map((side) =>
      traceAll(
        change[side],
        files.flatMap((file) => file[side]?.uses ?? []),
      ),
    ),
  )
  for (const file of files) {
    for (const side of SIDES) {
      const usersOf = new Map<Use, Piece[]>()
      for (const piece of pieces.in(file.path)) for (const use of piece[side]?.uses ?? []) append(usersOf, use, piece)
      for (const [use, users] of usersOf) {
        const providers = side === 'after' ? await neededBy(draft, file, use, users) : await lostTo(draft, file, use)
        if (!providers.length) continue
        const reason = `${file.path} uses ${spell({ path: use.path ?? '', name: use.name })}${side === 'after' ? '' : ', which goes away'}`
        links.serve(side, providers, users, { rule: use.inferred ? 'own-key' : 'name', reason })
      }
    }
  }
  tieRedeclarations(draft, links)
}
