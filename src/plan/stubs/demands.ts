import { remembered } from '../../caches.js'
import { groupBy } from '../../collections.js'
import { languageOf } from '../../languages/index.js'
import type { NamedPlace, Use } from '../../languages/language.js'
import type { Change, ChangedFile } from '../changes/change.js'
import { isNamed, keyOf, type NamedUse, placesOf, provides, trace, wordFor } from '../changes/places.js'
import { definedAt, isCertain } from '../moves/definitions.js'
import { type Effects, misfit } from '../moves/effects.js'
import type { Moves } from '../moves/moves.js'

/** What callers still need of an old name that the change takes away. */
export interface Demand {
  place: NamedPlace
  /** Where a forwarder would lead. */
  target: NamedPlace | undefined
  /** The files that could wait for their own part if the name stayed. */
  callers: Set<string>
  /** A forwarder would serve some file, which could then land after the move. */
  hasFollower?: boolean | undefined
  /** A file that the change leaves alone assigns to it. */
  isAssigned?: boolean | undefined
  /** It gets no forwarder, since none of its callers could use one. */
  isNeedless?: boolean | undefined
  /** Why the old definition is wanted rather than a forwarder. */
  keepBecause?: string | undefined
  /** Why the old definition cannot work beside the new code. */
  unkeepable?: string | undefined
  /** Why no forwarder may be written, whatever its language could do. */
  unforwardable?: string | undefined
  /** Other old definitions that it calls, by key. */
  reliesOn: Set<string>
}

export interface Analysis {
  change: Change
  moves: Moves
  effects: Effects
}

const NO_SUCCESSOR = 'nothing replaces it as it is'

export class Demands {
  readonly byPlace = new Map<string, Demand>()
  readonly #analysis: Analysis

  constructor(analysis: Analysis) {
    this.#analysis = analysis
  }

  /** An exported name that moved may have callers that cannot be seen. */
  async addExports(): Promise<void> {
    const { change, moves } = this.#analysis
    for (const { from, to } of moves.names.values()) {
      const exported = (await definedAt(change.before, from))?.definition.exported
      if (exported && !(await this.#survives(from))) this.#at(from, to)
    }
  }

  /** Takes back a forwarder that would serve nobody. */
  withdraw(demand: Demand): void {
    if (demand.callers.size) demand.isNeedless = true
    else this.byPlace.delete(keyOf(demand.place))
  }

  /**
   * Rules out a copy of an old definition that a re-export could give to new callers: one that passed the old name
   * on, or takes all of the old file, and now leads them to another definition. `chains` are their ways to that.
   */
  async refuseShadowing(chains: readonly NamedPlace[][]): Promise<void> {
    const { change } = this.#analysis
    const byName = groupBy(this.byPlace.values(), ({ place }) => place.name)
    for (const barrel of chains.flatMap((chain) => chain.slice(0, -1))) {
      const passed = (await trace(change.before, barrel))
        .slice(1)
        .flatMap((place) => this.byPlace.get(keyOf(place)) ?? [])
      const takesAll = ({ place }: Demand): boolean =>
        !!change.files.get(barrel.path)?.after?.uses.some(({ path, name }) => path === place.path && name === undefined)
      for (const demand of [...passed, ...(byName.get(barrel.name)?.filter(takesAll) ?? [])]) {
        demand.unkeepable ??= `${barrel.path} could pass it on in place of the new one`
      }
    }
  }

  /** `file` is missing for a caller that the change does not touch. One that it deletes asks only for forwarders. */
  async addCaller(path: string, uses: readonly Use[], file?: ChangedFile): Promise<void> {
    const { change } = this.#analysis
    for (const use of uses) {
      if (!isNamed(use)) continue
      const demand = await this.#follow(use)
      if (!demand) continue
      if (use.patches && !file && !languageOf(path)?.isTest(path)) demand.isAssigned = true
      const isDeleted = file !== undefined && !file.after
      const chain = await trace(change.before, use)
      const isDirect = chain.slice(0, -1).every((place) => !change.files.has(place.path))
      const reason = isDirect && !isDeleted ? this.#whyUnserved(demand, use, file) : undefined
      if (!isDeleted) demand.callers.add(path)
      await this.#keep(demand, reason)
      if (reason !== undefined || path === demand.target?.path) continue
      for (const passed of chain.flatMap((place) => this.byPlace.get(keyOf(place)) ?? [])) passed.hasFollower = true
    }
  }

  /** Why a forwarder would not do for this use. */
  #whyUnserved({ place, target }: Demand, use: NamedUse, file: ChangedFile | undefined): string | undefined {
    const { effects } = this.#analysis
    const reshape = effects.reshapedFrom.get(keyOf(place))
    if (!target) return NO_SUCCESSOR
    if (reshape && file) return misfit(effects, file, use, reshape)
    return reshape?.calls === 'different' ? 'its signature changed' : undefined
  }

  /** Asks for the old definition, and for the old definitions that it cannot do without. */
  async #keep(demand: Demand, reason: string | undefined): Promise<void> {
    if (reason === undefined || demand.keepBecause) return
    demand.keepBecause = reason
    await this.gatherNeeds(demand)
  }

  async gatherNeeds(demand: Demand): Promise<void> {
    const { change, effects } = this.#analysis
    const { path, name } = demand.place
    const words = new Set((await definedAt(change.before, demand.place))?.words)
    const version = change.files.get(path)?.before
    const own = version?.outline?.definitions.filter((other) => other.name !== name && other.kind !== 'alias') ?? []
    for (const use of [...placesOf(path, own), ...(version?.uses.filter(isNamed) ?? [])]) {
      if (!words.has(wordFor(use))) continue
      const end = (await trace(change.before, use)).at(-1)
      const changedCalls = end && effects.reshapedFrom.get(keyOf(end))?.calls === 'different'
      const needed = await this.#follow(use)
      if (!needed) {
        if (changedCalls) demand.unkeepable = `it calls ${use.name}, whose signature changed`
      } else if (!needed.target || changedCalls) {
        demand.reliesOn.add(keyOf(needed.place))
        await this.#keep(needed, `${name} needs it`)
      }
    }
  }

  /** Notes each place on the way that loses the name, and gives the demand on the last of them. */
  async #follow(use: NamedUse | NamedPlace): Promise<Demand | undefined> {
    const { change, moves } = this.#analysis
    const chain = await trace(change.before, use)
    if (await this.#survives(use, chain.at(-1))) return undefined
    let target: NamedPlace | undefined
    let innermost: Demand | undefined
    for (const place of chain.toReversed()) {
      if (await this.#survives(place)) target = place
      else if (change.files.has(place.path)) {
        const movedTo = moves.files.get(place.path)
        const alongside = movedTo === undefined ? [] : await trace(change.after, { path: movedTo, name: place.name })
        target = moves.names.get(keyOf(place))?.to ?? target ?? alongside[0]
        const demand = this.#at(place, target)
        innermost ??= demand
      }
    }
    return innermost
  }

  /** A name whose definition is known to have moved is not assumed to be among its old file's computed exports. */
  #survives(place: NamedPlace, definition: NamedPlace = place): Promise<boolean> {
    const { change, moves } = this.#analysis
    const hasLeft = moves.names.has(keyOf(definition)) && change.after.has(definition.path)
    return hasLeft ? isCertain(change.after, place) : provides(change.after, place)
  }

  #at({ path, name }: NamedPlace, target: NamedPlace | undefined): Demand {
    const place = { path, name }
    return remembered(this.byPlace, keyOf(place), () => ({ place, target, callers: new Set(), reliesOn: new Set() }))
  }
}
