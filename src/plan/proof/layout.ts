import { reach } from '../../collections.js'
import type { Oid } from '../../git/objects.js'
import { readSteps } from '../history/cut.js'
import { planSteps } from '../history/plan-steps.js'
import type { Links } from '../links/links.js'
import { piecesOf } from '../partition/partition.js'
import { idOf, type Piece } from '../pieces/piece.js'
import type { Pieces } from '../pieces/pieces.js'
import type { EarlierPart, Plan, PlannedPart } from '../plan.js'
import { arrange, conclude, type PlanRequest, type Study, study } from '../planner.js'
import { infer } from '../split.js'
import { applyLessons, NO_LESSONS } from './lessons.js'

/** A part as a check sees it: on top of its prerequisites. */
export interface Branch {
  part: PlannedPart
  pieces: Piece[]
  /** The branches that land before it, directly or not. */
  needs: Set<Branch>
  tree: Oid
  /** A conflict in it, or in a prerequisite, holds it back. */
  isHeld: boolean
}

/** A plan, with the pieces and links that it was made from. */
export interface Layout {
  studied: Study
  plan: Plan
  /** In an order that can land. */
  branches: Branch[]
  pieces: Pieces
  links: Links
}

/** How the next plan is to differ. */
export type Revision = Pick<PlanRequest, 'lessons' | 'earlier' | 'doubted'>

export async function layOut(request: PlanRequest): Promise<Layout> {
  const { studied, cut } = await readSteps(request)
  if (!cut) return layOutInferred(studied)
  const plan = await planSteps(cut, async (step) => infer(await study(step)))
  const { pieces } = cut.draft
  const links = cut.links.copy()
  applyLessons(links, pieces, plan.lessons ?? NO_LESSONS)
  const piecesIn = ({ files, pieces: ids = [], commits }: PlannedPart): Piece[] => {
    const origins = new Set(commits.flatMap((commit) => commit.origins ?? []))
    const isOfStep = (piece: Piece): boolean =>
      studied.request.commitsOf?.(piece).some(({ id }) => origins.has(id)) ?? true
    return files.flatMap((path) => {
      const all = pieces.in(path)
      return [all.filter((piece) => ids.includes(idOf(piece))), all.filter(isOfStep)].find((own) => own.length) ?? all
    })
  }
  return { studied, plan, pieces, links, branches: await branchesOf(studied, plan, piecesIn) }
}

async function layOutInferred(studied: Study): Promise<Layout> {
  const arranged = await arrange(studied, studied.request.lessons ?? NO_LESSONS)
  const plan = await conclude(studied, arranged)
  const held = new Map(arranged.states.map(({ slot }) => [slot.name, piecesOf(slot)]))
  const branches = await branchesOf(studied, plan, ({ name }) => held.get(name) ?? [])
  return { studied, plan, pieces: arranged.draft.pieces, links: arranged.links, branches }
}

async function branchesOf(studied: Study, plan: Plan, piecesIn: (part: PlannedPart) => Piece[]): Promise<Branch[]> {
  const branches: Branch[] = []
  for (const part of plan.parts) {
    const direct = branches.filter((other) => part.after.includes(other.part.name))
    const needs = reach(direct, (other) => other.needs)
    const parts = [...branches.filter((other) => needs.has(other)).map((other) => other.part), part]
    const isHeld = parts.some(({ conflicts }) => conflicts.length > 0)
    branches.push({ part, pieces: piecesIn(part), needs, isHeld, tree: await treeOfParts(studied, parts) })
  }
  return branches
}

export function treeOfParts({ request, change }: Study, parts: readonly PlannedPart[]): Promise<Oid> {
  const edits = parts.flatMap(({ commits }) => commits.flatMap((commit) => commit.edits))
  return request.store.editTree(request.landed ?? change.baseTree, edits)
}

/** Some branches and all that they stand on, in an order that can land. */
export function withNeeds({ branches }: Layout, some: readonly Branch[]): Branch[] {
  const wanted = reach(some, ({ needs }) => needs)
  return branches.filter((branch) => wanted.has(branch))
}

/** The parts as the next plan is to keep them, so that only the branches which must change have new trees. */
export function asEarlier({ studied, plan }: Layout): EarlierPart[] {
  const { earlier = [] } = studied.request
  const parts = plan.parts.map(({ name, kind, title, step, files, pieces = [], lines }): EarlierPart => {
    const known = earlier.find((part) => part.name === name)
    return { ...known, name, kind, title, step, files: [...(known?.landedFiles ?? []), ...files], pieces, lines }
  })
  return [...earlier.filter(({ name, isSettled }) => isSettled && !parts.some((part) => part.name === name)), ...parts]
}

export function revise(layout: Layout, revision: Revision): Promise<Layout> {
  const { studied, plan } = layout
  const request = { ...studied.request, lessons: plan.lessons, earlier: asEarlier(layout), doubted: [], ...revision }
  // What reading the change gave still holds, unless the steps may fall otherwise.
  return plan.parts.some(({ step }) => step) ? layOut(request) : layOutInferred({ ...studied, request })
}
