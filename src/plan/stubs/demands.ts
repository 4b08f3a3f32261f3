import { remembered } from '../../caches.js'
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
  /** Why the old definition is wanted rather than a forwarder. */
  keepBecause?: string | undefined
  /** Why the old definition cannot work beside the new code. */
  unkeepable?: string | undefined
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

  /** Every exported name that moved gets a forwarder, since callers may yet arrive. */
  async addExports(): Promise<void> {
    const { change, moves } = this.#analysis
    for (const { from, to } of moves.names.values()) {
      const exported = (await definedAt(change.before, from))?.definition.exported
      if (exported && !(await this.#survives(from))) this.#at(from, to)
    }
  }

  /** `file` is missing for a caller that the change does not touch. One that it deletes asks only for forwarders. */
  async addCaller(path: string, uses: readonly Use[], file?: ChangedFile): Promise<void> {
    const { change, effects } = this.#analysis
    for (const use of uses) {
      if (!isNamed(use)) continue
      const demand = await this.#follow(use)
      if (!demand || (file && !file.after)) continue
      demand.callers.add(path)
      const chain = await trace(change.before, use)
      const isDirect = chain.slice(0, -1).every((place) => !change.files.has(place.path))
      if (!isDirect) continue
      const reshape = effects.reshapedFrom.get(keyOf(demand.place))
      if (!demand.target) await this.#keep(demand, NO_SUCCESSOR)
      else if (reshape && file) await this.#keep(demand, misfit(effects, file, use, reshape))
      else if (reshape?.calls === 'different') await this.#keep(demand, 'its signature changed')
    }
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
