import type { Constraint, OpenChange, Spot } from '../../../constraints.js'
import type { Profile } from '../../profile.js'
import { projectOf } from '../lookup.js'
import type { Entity, Import, Source } from '../source.js'

export const SIDES = ['before', 'after'] as const
export type Side = (typeof SIDES)[number]
export const OTHER = { before: 'after', after: 'before' } as const

/** What the rules read, and the constraints that they have found. */
export class Orders {
  readonly constraints: Constraint[] = []

  constructor(
    readonly profile: Profile,
    readonly change: OpenChange,
    /** The changed files by path. */
    readonly sources: Record<Side, ReadonlyMap<string, Source>>,
  ) {}

  /** What is on the new side comes before its users, and what is on the old side goes after them. */
  serve(side: Side, providers: Spot[], users: Spot[], reason: string, more: Partial<Constraint> = {}): void {
    const [firsts, nexts] = side === 'after' ? [providers, users] : [users, providers]
    if (firsts.length && nexts.length) this.constraints.push({ firsts, nexts, reason, ...more })
  }

  tie(these: Spot[], those: Spot[], reason: string): void {
    for (const side of SIDES) this.serve(side, these, those, reason)
  }

  /** The changed files, without those of some projects. */
  sourcesOutside(side: Side, projects: ReadonlySet<string | undefined>): Source[] {
    const isOutside = ({ path }: Source): boolean => !projects.has(projectOf(this.change[side], this.profile, path))
    return [...this.sources[side].values()].filter((source) => !projects.size || isOutside(source))
  }

  /** The imports that a file has on this side alone. */
  ownImports(side: Side, path: string): Import[] {
    const others = this.sources[OTHER[side]].get(path)?.imports ?? []
    const isSame = (a: Import, b: Import): boolean => a.specifier === b.specifier && a.word === b.word
    return this.sources[side].get(path)?.imports.filter((own) => !others.some((other) => isSame(own, other))) ?? []
  }
}

export function spotOf(side: Side, { path, start }: Pick<Entity, 'path' | 'start'>): Spot {
  return { path, side, offset: start }
}

export function spotOfImport(side: Side, path: string, { start, word, specifier }: Import): Spot {
  return { path, side, offset: start, imported: word ?? specifier }
}
