import { remembered } from '../../../caches.js'
import { perTree, type SourceTree } from '../../source-tree.js'
import {
  CONSTRUCTOR,
  fits,
  type Import,
  type JavaFile,
  type JavaType,
  type Member,
  type Receiver,
  type Site,
} from '../syntax/model.js'
import { isSite } from '../syntax/sites.js'
import { Classes } from './classes.js'

/** What a name stands for. With none of `type`, `members` and `outside`, it may be any member of that name. */
export interface Meaning {
  type?: JavaType | undefined
  /** Every overload that fits, inherited ones included. */
  members?: Member[] | undefined
  /** The dotted name of a package, or of a class that is not in the tree. */
  outside?: string | undefined
  /** The class in which the member or nested class was looked up. */
  from?: JavaType | undefined
  via?: Import | undefined
}

type Name = Pick<Site, 'name' | 'role' | 'arity'>

/** A supertype may be a nested class that is itself inherited. The limit ends the search where classes form a cycle. */
const DEPTH = 2

/** Java's scope rules, and enough of its typing to tell most members of one name apart. */
export class Resolver {
  readonly #classes: Classes
  readonly #meanings = Array.from({ length: DEPTH + 1 }, () => new Map<Site, Promise<Meaning>>())
  readonly #ancestors = Array.from({ length: DEPTH + 1 }, () => new Map<JavaType, Promise<JavaType[]>>())

  constructor(tree: SourceTree) {
    this.#classes = new Classes(tree)
  }

  meaning(site: Site, file: JavaFile, depth = DEPTH): Promise<Meaning> {
    return remembered(this.#meanings[depth] ?? new Map<Site, Promise<Meaning>>(), site, async () => {
      if (site.on) return this.#select(await this.classOf(site.on, file, depth), site, file, depth)
      const found = await this.#bare(site, file, depth)
      // A case label may be a constant of whichever enum is switched on.
      return site.use === 'label' && !found.members?.length ? {} : found
    })
  }

  /** The class that a site names, or that its value has. */
  async classOf(receiver: Receiver | undefined, file: JavaFile, depth = DEPTH): Promise<Meaning> {
    if (!receiver || receiver === 'unknown') return {}
    if (!isSite(receiver)) return receiver === 'outside' ? { outside: '?' } : { type: receiver }
    const meaning = await this.meaning(receiver, file, depth)
    if (!meaning.members) return meaning
    const [first = {}, ...others] = await Promise.all(
      meaning.members.map(({ gives, owner }) => this.classOf(gives, owner.file, depth)),
    )
    return others.every(({ type }) => type === first.type) ? first : {}
  }

  /** The type and then its supertypes in the tree, nearest first. */
  ancestors(type: JavaType, depth = DEPTH): Promise<JavaType[]> {
    return remembered(this.#ancestors[depth] ?? new Map<JavaType, Promise<JavaType[]>>(), type, async () => {
      const found = new Set([type])
      for (const { supertypes, file } of depth ? found : [])
        for (const { site } of supertypes) found.add((await this.classOf(site, file, depth - 1)).type ?? type)
      return [...found]
    })
  }

  /** What a full name, such as an import's, stands for. Its last part may be a static member. */
  async byFullName(dotted: string, file: JavaFile, last?: Name, depth = DEPTH): Promise<Meaning> {
    const [root = '', ...parts] = dotted.split('.')
    let meaning: Meaning = { type: await this.#classes.find('', root, file), outside: root }
    for (const name of parts) meaning = await this.#select(meaning, { name, role: 'type' }, file, depth)
    return last ? this.#select(meaning, last, file, depth) : meaning
  }

  /** What an import takes: a class, or else the static members of one name. */
  async imported({ name, word, isStatic }: Import, file: JavaFile): Promise<Meaning> {
    if (!isStatic || word === undefined) return this.byFullName(name, file)
    const owner = name.slice(0, -word.length - 1)
    const field = await this.byFullName(owner, file, { name: word, role: 'value' })
    return field.members?.length === 0 ? this.byFullName(owner, file, { name: word, role: 'call' }) : field
  }

  async #select({ type, outside }: Meaning, site: Name, file: JavaFile, depth: number): Promise<Meaning> {
    if (type) return this.inType(type, site, depth)
    if (outside === undefined) return {}
    if (site.role === 'call') return { members: [] }
    const found = await this.#classes.find(outside, site.name, file)
    return found ? { type: found } : { outside: `${outside}.${site.name}` }
  }

  async inType(from: JavaType, site: Name, depth = DEPTH): Promise<Meaning> {
    const { name, role } = site
    const types = name === CONSTRUCTOR ? [from] : await this.ancestors(from, depth)
    const members =
      role === 'type'
        ? []
        : types.flatMap((type) => type.members.filter((member) => member.name === name && fits(member, site)))
    const type =
      members.length || role === 'call'
        ? undefined
        : types.flatMap(({ nested }) => nested).find((nested) => nested.name === name)
    return type ? { type, from } : { members, from }
  }

  async #bare(site: Site, file: JavaFile, depth: number): Promise<Meaning> {
    const { name, role } = site
    const isFound = ({ type, members }: Meaning): boolean => !!type || !!members?.length
    for (let scope = site.scope; scope; scope = scope.outer) {
      const found = await this.inType(scope, site, depth)
      if (isFound(found)) return found
    }
    const isType = role !== 'call'
    const own = isType && file.types.find((type) => type.name === name)
    if (own) return { type: own }
    const singles = file.imports.filter(({ word, isStatic }) => word === name && (isType || isStatic))
    const named = await Promise.all(
      singles.map(async (via) => ({
        ...(await this.byFullName(via.name.slice(0, -name.length - 1), file, site, depth)),
        via,
      })),
    )
    if (named[0]) return named.find(isFound) ?? named[0]
    const beside = isType && (await this.#classes.find(file.packageName, name, file))
    if (beside) return { type: beside }
    for (const via of file.imports.filter(({ word, isStatic }) => word === undefined && (isType || isStatic))) {
      const found = await this.byFullName(via.name, file, via.isStatic ? site : { name, role: 'type' }, depth)
      if (isFound(found)) return { ...found, via }
    }
    return isType ? { outside: name } : { members: [] }
  }
}

export const resolverOf = perTree((tree) => new Resolver(tree))
