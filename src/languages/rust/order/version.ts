import { remembered } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { Constraint, OpenChange, Spot } from '../../constraints.js'
import { tokenise } from '../../kit/tokens.js'
import { specifierOf, wordOf } from '../layout.js'
import { inertIn } from '../project.js'
import { type Crate, cratesOf, type Module, moduleAround } from '../resolution/crates.js'
import { endOf, follow, type Resolved } from '../resolution/names.js'
import { usageIn } from '../resolution/usage.js'
import { LEXICON } from '../syntax/file.js'
import { around, type Item, within } from '../syntax/items.js'
import type { Mention } from '../syntax/walker.js'

/** An item in the module that holds it, or some code within that item. */
export interface Site {
  module: Module
  item: Item
  start?: number
}

export type MentionSite = Site & Mention

const CONTAINERS = /^(?:module|impl|trait|use)$/

/** The same for an item in both versions. */
export function keyOf({ module, item }: Site): string {
  const names = around(item).flatMap(({ kind, name, target }) => {
    const isNameless = kind === 'import' && (name === '*' || name === '_')
    return kind === 'use' ? [] : isNameless ? target.join('::') : name || []
  })
  return [module.file.path, ...names.reverse()].join('\0')
}

/** The function, method or other item that holds some code, and lands as one. */
export function holderOf({ module, item }: Site): Site {
  return { module, item: around(item).findLast(({ kind }) => !CONTAINERS.test(kind)) ?? item }
}

const holderKeys = new WeakMap<Item, string>()

export const holderKey = (site: Site): string => remembered(holderKeys, site.item, () => keyOf(holderOf(site)))
export const siteOf = ({ module, use }: Resolved): Site => ({ module, item: use.item, start: use.start })

/** The crates that a change touches, on one side of it. */
export class Version {
  readonly side: Spot['side']
  readonly crates: readonly Crate[]
  /** The outermost modules of the changed files. */
  readonly changed: readonly Module[]
  /** Of all files, leaving out what is local to a function. */
  readonly items: readonly Site[]
  other: Version = this
  readonly #paths: ReadonlySet<string>
  readonly #byKey: ReadonlyMap<string, Site[]>
  readonly #mentions: ReadonlyMap<string, MentionSite[]>
  readonly #words = new Map<string, string[]>()
  readonly #edited = new Map<string, boolean>()
  #renames: Map<string, string> | undefined

  private constructor(side: Spot['side'], changed: readonly Module[]) {
    this.side = side
    this.changed = changed
    this.crates = [...new Set(changed.map(({ crate }) => crate))]
    this.#paths = new Set(changed.map(({ file }) => file.path))
    const tops = [...new Map(this.crates.flatMap(({ files }) => [...files])).values()]
    const placed = (top: Module, item: Item | undefined): Module => (item && moduleAround(top.crate, item)) ?? top
    this.items = tops.flatMap((top) =>
      within(top.body)
        .filter((item) => item.parent && !around(item.parent).some(({ kind }) => kind === 'function'))
        .flatMap((item) => (item.kind === 'use' ? [] : { module: placed(top, item.parent), item })),
    )
    this.#byKey = groupBy(this.items, keyOf)
    const mentions = tops.flatMap((top) =>
      top.file.mentions.map((found) => ({ module: placed(top, found.item), ...found })),
    )
    this.#mentions = groupBy(mentions, ({ name }) => name)
  }

  static async pair(change: OpenChange): Promise<[Version, Version]> {
    const read = async (side: Spot['side']): Promise<Version> => {
      const modules = await Promise.all(change.changed.map((path) => cratesOf(change[side]).moduleAt(path)))
      return new Version(
        side,
        modules.filter((module) => module !== undefined),
      )
    }
    const [before, after] = await Promise.all([read('before'), read('after')])
    ;[before.other, after.other] = [after, before]
    return [before, after]
  }

  isInChangedFile({ module }: Site): boolean {
    return this.#paths.has(module.file.path)
  }

  /** The items of the other version that have the same name in the same place. */
  counterparts(site: Site): readonly Site[] {
    return this.other.#byKey.get(keyOf(site)) ?? []
  }

  /** Whether the other version has no such item there. An import that replaces a definition is not that definition. */
  isOwn(site: Site): boolean {
    return this.isInChangedFile(site) && !this.counterparts(site).some(({ item }) => item.kind === site.item.kind)
  }

  usersOf({ item }: Site): Site[] {
    return this.crates.flatMap((crate) => usageIn(crate).get(item) ?? []).map(siteOf)
  }

  mentionsOf(name: string): readonly MentionSite[] {
    return this.#mentions.get(name) ?? []
  }

  /** Of the mentions, those in code that has more of them on this side than on the other. */
  gained(mentions: readonly MentionSite[]): MentionSite[] {
    const alike = (version: Version) => (mention: MentionSite) =>
      `${holderKey(mention)} ${version.current(mention.qualifier ?? '')} ${mention.name} ${mention.role}`
    const changed = mentions.filter((mention) => this.isInChangedFile(mention))
    const names = [...new Set(changed.map(({ name }) => name))]
    const others = groupBy(
      names.flatMap((name) => this.other.mentionsOf(name)),
      alike(this.other),
    )
    return [...groupBy(changed, alike(this))].flatMap(([key, own]) =>
      own.length > (others.get(key)?.length ?? 0) ? own : [],
    )
  }

  /** The definition that an old one's name is forwarded to. */
  successorOf(site: Site): Site | undefined {
    const forwarder = this.counterparts(site).find(({ item }) => item.kind === 'import')
    return forwarder && site.item.kind !== 'import' ? endOf(follow(forwarder.module, forwarder.item)[0]) : undefined
  }

  /** The text, with each renamed definition under its new name. */
  current(text: string): string {
    const renames = (this.#renames ??= new Map(
      (this.side === 'before' ? this.items : []).flatMap((site): [string, string][] => {
        const name = this.isInChangedFile(site) ? this.successorOf(site)?.item.name : undefined
        return name && name !== site.item.name ? [[site.item.name, name]] : []
      }),
    ))
    return renames.size ? text.replace(/\w+/g, (word) => renames.get(word) ?? word) : text
  }

  /** The words of the item that holds some code, without comments, imports and module qualifiers. */
  wordsOf(site: Site): string[] {
    const key = holderKey(site)
    return remembered(this.#words, key, () =>
      (this.#byKey.get(key) ?? []).flatMap(({ module: { crate, file }, item }) => {
        const inert = inertIn(crate.files.get(file.path) as Module)
        const own = { start: item.start, end: (CONTAINERS.test(item.kind) && item.bodyStart) || item.end }
        return tokenise(LEXICON, file.text, inert, [own]).words.map((word) => this.current(word))
      }),
    )
  }

  /** Whether the item that holds some code changes by more than a port. */
  isEdited(site: Site): boolean {
    const differs = (): boolean => this.wordsOf(site).join(' ') !== this.other.wordsOf(site).join(' ')
    return this.isInChangedFile(site) && remembered(this.#edited, holderKey(site), differs)
  }

  spots(sites: readonly Site[]): Spot[] {
    return sites
      .filter((site) => this.isInChangedFile(site))
      .map(({ module, item, start }) => ({
        path: module.file.path,
        side: this.side,
        offset: start ?? item.codeStart,
        imported: item.kind === 'import' ? (wordOf(item) ?? specifierOf(item)) : undefined,
      }))
  }

  /** What is new comes before its users, and what is old goes after them. */
  serve(providers: readonly Spot[], users: readonly Spot[], why: Omit<Constraint, 'firsts' | 'nexts'>): Constraint {
    return this.side === 'after'
      ? { firsts: providers, nexts: users, ...why }
      : { firsts: users, nexts: providers, ...why }
  }
}

export function tie(these: readonly Spot[], those: readonly Spot[], reason: string): Constraint[] {
  return [
    { firsts: these, nexts: those, reason },
    { firsts: those, nexts: these, reason },
  ]
}
