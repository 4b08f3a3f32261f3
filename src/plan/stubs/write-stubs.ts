import { once } from '../../caches.js'
import { indexBy } from '../../collections.js'
import { stubbedNames } from '../../languages/kit/stub-index.js'
import type { Stub, WrittenStub } from '../../languages/language.js'
import type { Change } from '../changes/change.js'
import { isNamed, keyOf, spell } from '../changes/places.js'
import { wordsIn } from '../changes/words.js'
import type { Demand, Demands } from './demands.js'
import { whyVisible } from './observers.js'
import type { OldPlace, OldPlaces } from './old-places.js'

export interface WrittenStubs {
  texts: Map<Stub, string>
  /** Deleted files that can simply stay, as nothing in them forwards. */
  keptWhole: Set<string>
  /** One sentence for each name that got a fallback. */
  notes: string[]
}

/** The ways that one old name could be served, and why they fail. */
class Choices {
  readonly #noForwarder = new Map<Demand, string>()
  readonly #noCopy = new Map<Demand, string>()
  readonly #demands: Demands
  readonly #served: ReadonlySet<Demand>

  constructor(demands: Demands, served: ReadonlySet<Demand>) {
    this.#demands = demands
    this.#served = served
  }

  async refuseForwarder(demand: Demand, reason: string): Promise<void> {
    this.#noForwarder.set(demand, reason)
    if (demand.callers.size) await this.#demands.gatherNeeds(demand)
  }

  refuseCopy(demand: Demand, reason: string): void {
    this.#noCopy.set(demand, reason)
  }

  of(demand: Demand): 'keep' | 'forward' | 'none' {
    if (this.#whyKeep(demand) && !this.#whyNoCopy(demand)) return 'keep'
    return demand.target && !demand.isNeedless && !this.#noForwarder.has(demand) ? 'forward' : 'none'
  }

  note(demand: Demand): string | undefined {
    const why = this.#whyKeep(demand)
    if (!why) return undefined
    const start = `No forwarder can stand in for ${spell(demand.place)}: ${why}.`
    const noCopy = this.#whyNoCopy(demand)
    return noCopy
      ? `${start} Its old definition cannot stay either (${noCopy}), so the callers that need it land with it.`
      : `${start} Its old definition stays until the stubs are removed.`
  }

  #whyKeep(demand: Demand): string | undefined {
    if (demand.callers.size) return demand.keepBecause ?? this.#noForwarder.get(demand)
    return demand.keepBecause && this.#servesCopy(demand) ? demand.keepBecause : undefined
  }

  /** Whether an old definition that does stay needs this one, which would otherwise be unused. */
  #servesCopy(demand: Demand, seen = new Set<Demand>()): boolean {
    seen.add(demand)
    const users = [...this.#served].filter((other) => other.reliesOn.has(keyOf(demand.place)) && !seen.has(other))
    return users.some((user) => !this.#whyNoCopy(user) && (user.callers.size > 0 || this.#servesCopy(user, seen)))
  }

  #whyNoCopy(demand: Demand, seen = new Set<Demand>()): string | undefined {
    if (seen.has(demand)) return undefined
    seen.add(demand)
    const missing = [...demand.reliesOn]
      .flatMap((key) => this.#demands.byPlace.get(key) ?? [])
      .find((needed) => !this.#served.has(needed) || this.#whyNoCopy(needed, seen))
    return demand.unkeepable ?? this.#noCopy.get(demand) ?? (missing && `it needs the old ${missing.place.name}`)
  }
}

function draftStub(
  { file, movedTo, demands, host }: OldPlace,
  choices: Choices,
  forwarding: boolean,
  assigned: ReadonlySet<string>,
): Stub | undefined {
  const order = new Map(file.before?.outline?.definitions.map(({ name }, index) => [name, index]))
  const sorted = demands.toSorted((a, b) => (order.get(a.place.name) ?? 0) - (order.get(b.place.name) ?? 0))
  const forwards = sorted.flatMap((demand) =>
    choices.of(demand) === 'forward' && demand.target
      ? [
          {
            name: demand.place.name,
            to: demand.target,
            ...((demand.isAssigned ?? assigned.has(keyOf(demand.target))) && { assigned: true }),
          },
        ]
      : [],
  )
  const kept = sorted.filter((demand) => choices.of(demand) === 'keep').map((demand) => demand.place.name)
  const forwardsModule = forwarding && movedTo !== undefined && (forwards.length > 0 || !demands.length)
  if (!forwards.length && !kept.length && !forwardsModule) return undefined
  return {
    path: host ?? file.path,
    whole: !file.after && !host,
    ...(forwardsModule ? { movedTo } : {}),
    forwards,
    kept,
  }
}

/** Has each language write its stubs, falling back name by name until it refuses nothing. */
export async function writeStubs(
  change: Change,
  places: readonly OldPlace[],
  { demands, base }: OldPlaces,
  forwarding: boolean,
): Promise<WrittenStubs> {
  const choices = new Choices(demands, new Set(places.flatMap((place) => place.demands)))
  // A test's patch is undone again, and lands with the code that looks the name up.
  const writers = [...change.files.values()].filter(({ isTest }) => !isTest)
  const assigned = new Set(
    writers.flatMap(
      ({ after }) =>
        after?.uses
          .filter((use) => use.patches)
          .filter(isNamed)
          .map(keyOf) ?? [],
    ),
  )
  const added = [...change.files.values()].filter(({ before }) => !before)
  const addedByWord = once(() => indexBy(added, ({ after }) => wordsIn(after?.text ?? '')))
  const addedUsersOf = (stub: Stub): string[] =>
    stubbedNames(stub).flatMap(
      (name) =>
        addedByWord()
          .get(name)
          ?.map(({ path }) => path) ?? [],
    )
  // To a language, a stub's old file is at the stub's own path.
  const before = change.before.with(
    places.flatMap(({ file: { path, edit }, host }) => (host ? [{ path }, { path: host, after: edit.before }] : [])),
  )
  const impossible = new Map<string, string>()
  const giveUp = async (place: OldPlace, reason: string): Promise<void> => {
    for (const demand of place.demands) await choices.refuseForwarder(demand, reason)
  }
  const isKeptWhole = (place: OldPlace, stub: Stub): boolean => {
    const keepsAll = place.demands.every((demand) => !demand.callers.size || choices.of(demand) === 'keep')
    return stub.whole && !stub.movedTo && !stub.forwards.length && keepsAll
  }
  for (const demand of places.flatMap((place) => place.demands)) {
    if (demand.unforwardable) await choices.refuseForwarder(demand, demand.unforwardable)
  }
  if (!forwarding) for (const place of places) await giveUp(place, 'stubs are turned off')

  for (;;) {
    const drafts = places.flatMap((place) => {
      const stub = draftStub(place, choices, forwarding && !impossible.has(place.file.path), assigned)
      return stub ? [{ place, stub }] : []
    })
    const stubs = drafts.map(({ stub }) => stub)
    const written = await Promise.all(
      drafts.map(async ({ place, stub }) => {
        const { language } = place.file
        const callers = place.demands.flatMap((demand) => [...demand.callers])
        const users = [...new Set([...callers, ...(place.takers ?? []), ...addedUsersOf(stub)])]
        const result = await language?.stubs?.write({ stub, stubs, users, before, after: change.after })
        const unwritten = isKeptWhole(place, stub) ? [] : [{ reason: `splitbot writes no stubs in ${language?.name}` }]
        const { text, refused, visibleTo }: WrittenStub = result ?? { text: '', refused: unwritten }
        const reason =
          visibleTo && (await whyVisible(change, base, { path: stub.path, name: visibleTo.name }, visibleTo.terms))
        return { place, stub, text, refused: reason ? [{ name: visibleTo.name, reason }] : refused }
      }),
    )

    let settled = true
    for (const { place, stub, refused } of written) {
      for (const { name, reason } of refused) {
        const demand = name === undefined ? undefined : demands.byPlace.get(keyOf({ path: place.file.path, name }))
        settled = false
        if (demand && stub.kept.includes(demand.place.name)) choices.refuseCopy(demand, reason)
        else if (demand && stub.forwards.some((old) => old.name === name)) await choices.refuseForwarder(demand, reason)
        else if (stub.forwards.length || stub.movedTo) {
          impossible.set(place.file.path, reason)
          await giveUp(place, reason)
        } else for (const other of place.demands) choices.refuseCopy(other, reason)
      }
    }
    if (!settled) continue

    const result: WrittenStubs = { texts: new Map(), keptWhole: new Set(), notes: [] }
    for (const { place, stub, text } of written) {
      if (isKeptWhole(place, stub)) result.keptWhole.add(stub.path)
      else result.texts.set(stub, text)
    }
    result.notes = places.flatMap((place) => place.demands.flatMap((demand) => choices.note(demand) ?? []))
    return result
  }
}
