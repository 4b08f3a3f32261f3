import { perObject } from '../../../caches.js'
import { groupBy, indexBy } from '../../../collections.js'
import type { Constraint } from '../../constraints.js'
import { isPassedOn } from '../layout.js'
import { endOf, follow, isVisible, pathsIn } from '../resolution/names.js'
import { interfaceOf } from '../resolution/usage.js'
import { around, type Item, mayBeUnused, within } from '../syntax/items.js'
import { isCapitalised } from '../syntax/walker.js'
import { holderKey, keyOf, type Site, siteOf, tie, type Version } from './version.js'

/** Traits from outside that are often imported for their methods and named as well. */
const COMMON_TRAITS =
  /^(?:Read|Write|BufRead|Seek|FromStr|Error|Hash|Hasher|Deref|Borrow|Future|Context|Parser|Rng|Digest|Itertools|Try(?:From|Into)|(?:Des|S)erialize|\w+Ext)$/

const isBinding = ({ item }: Site): boolean => item.name !== '' && item.owner === undefined
const attributeWords = (sites: readonly Site[], kind: RegExp): string[] =>
  sites.flatMap(
    ({ item }) =>
      item.attributes
        .filter((text) => kind.test(text))
        .join()
        .match(/\w+/g) ?? [],
  )

/** The code that may call the methods of a trait, which it can do only while an import brings that into scope. */
function methodUsers(version: Version, site: Site): Site[] {
  const { module, item } = site
  const route = item.kind === 'import' ? follow(module, item)[0] : undefined
  const trait = item.kind === 'trait' ? item : endOf(route)?.item
  const isLocal = item.kind === 'import' && !isPassedOn(module, item)
  const inScope = (user: Site): boolean =>
    isLocal ? user.module.file === module.file : user.module.crate === module.crate
  if (trait?.kind === 'trait') return trait.children.flatMap(({ name }) => version.mentionsOf(name)).filter(inScope)

  const name = route?.outside?.at(-1)
  if (!isCapitalised(name) || !version.isOwn(site)) return []
  const paths = version.changed
    .flatMap(pathsIn)
    .filter(({ routes }) => routes.some(({ chain }) => chain.some((step) => step.item === item)))
  const named = paths.filter(({ use }) => use.role !== 'import')
  const mayBeTrait = !named.length || named.some(({ use }) => use.role === 'bound') || COMMON_TRAITS.test(name ?? '')
  const names = new Set(
    mayBeTrait ? version.changed.flatMap(({ file }) => file.mentions.map((found) => found.name)) : [],
  )
  return version.gained(
    [...names].flatMap((word) => (isCapitalised(word) ? [] : version.mentionsOf(word))).filter(inScope),
  )
}

/** A name is there, and can be seen, for as long as a path passes through it. */
function serveUsers(version: Version, site: Site): Constraint[] {
  const { item, module } = site
  const [others, own] = [version.counterparts(site), version.spots([site])]
  const users = version.usersOf(site)
  const reason = `code needs ${item.name} from ${module.file.path}`
  if (others.length) {
    const lacks = (kind: RegExp, mine: readonly Site[], theirs: readonly Site[]): boolean =>
      attributeWords(mine, kind).some((word) => !attributeWords(theirs, kind).includes(word))
    const differs =
      lacks(/derive/, [site], others) || lacks(/^#\[cfg\(/, others, version.other.counterparts(others[0] as Site))
    const needy = users.filter(
      (user) => !others.some((other) => isVisible(other, user.module)) || (differs && version.isEdited(user)),
    )
    return [version.serve([...own, ...version.other.spots(others)], version.spots(needy), { reason })]
  }
  const callers = methodUsers(version, site)
  const near = (user: Site): boolean => user.module.file === module.file
  // An import that the file also spells is no piece of its own: it comes and goes with the code that does.
  const bringers = item.kind === 'import' ? [...own, ...version.spots(users.filter(near))] : own
  const isOutside = item.kind === 'import' && follow(module, item)[0]?.outside
  // The other version may mean something else by the name, from a glob or the prelude.
  const shadowed = version.other.changed
    .filter(({ file }) => file.path === module.file.path)
    .flatMap(pathsIn)
    .filter(
      ({ use, module: inner }) => use.segments[0]?.name === item.name && String(inner.names) === String(module.names),
    )
  return [
    ...tie(own, version.other.spots(shadowed.map(siteOf)), `${item.name} changes its meaning in ${module.file.path}`),
    version.serve(own, version.spots(users), { reason }),
    version.serve(bringers, version.spots(callers), { reason: `the methods of ${item.name} need it in scope` }),
    // Which of them calls a method of this very trait is not known.
    version.serve(version.spots(isOutside && !users.length ? callers : []), own, {
      reason: `${item.name} must not be unused`,
    }),
  ]
}

/** The users that keep the compiler from calling an item unused: not tests, and not the item's own code. */
function keepers(version: Version, site: Site): Site[] {
  const { item, module } = site
  const isOwnCode = (outer: Item): boolean =>
    outer === item ||
    (outer.kind === 'impl' && item.kind !== 'import' && [outer.owner, outer.trait].includes(item.name))
  const users = [...version.usersOf(site), ...methodUsers(version, site)].filter(
    (user) =>
      user.module.crate === module.crate &&
      !around(user.item).some(isOwnCode) &&
      !(user.item.kind === 'import' && mayBeUnused(user.item)),
  )
  const real = users.filter((user) => !isTestCode(user))
  return inEveryBuild(site, real.length ? real : users)
}

const conditionsAround = perObject((item: Item) =>
  around(item).flatMap(({ attributes }) => attributes.filter((text) => text.startsWith('#[cfg('))),
)

function conditionsOf({ module, item }: Site): string[] {
  const own = conditionsAround(item)
  const { parent, declaration } = module
  return parent && declaration ? [...own, ...conditionsOf({ module: parent, item: declaration })] : own
}

/** Those of an item's users that are compiled whenever it is, if there are any. One behind a feature is not. */
export function inEveryBuild<User extends Site>(site: Site, users: User[]): User[] {
  const own = conditionsOf(site)
  const steady = users.filter((user) => conditionsOf(user).every((condition) => own.includes(condition)))
  return steady.length ? steady : users
}

export function isTestCode({ module, item }: Site): boolean {
  return (
    item.isTest ||
    (!!module.parent && !!module.declaration && isTestCode({ module: module.parent, item: module.declaration }))
  )
}

/** Where all of an item's users change, a new one arrives before the last old one goes. */
export function handOver(after: Version, next: readonly Site[], old: readonly Site[], name: string): Constraint[] {
  const holders = new Set(old.filter(({ item }) => item.kind !== 'import').map(holderKey))
  if (next.some((user) => holders.has(holderKey(user)))) return []
  return [
    { firsts: after.spots(next), nexts: after.other.spots(old), isChoice: true, reason: `${name} must not be unused` },
  ]
}

/** What other crates cannot reach comes with its first user and goes with its last, or the compiler warns of it. */
function keepUsed(version: Version, site: Site, predecessors: readonly Site[]): Constraint[] {
  const { item, module } = site
  if (item.kind === 'module' || mayBeUnused(item) || interfaceOf(module.crate).has(item)) return []
  const users = keepers(version, site)
  const earlier = version.side === 'after' ? [...version.counterparts(site), ...predecessors] : []
  if (earlier.length)
    return handOver(
      version,
      users,
      earlier.flatMap((old) => keepers(version.other, old)),
      item.name,
    )
  if (!version.isOwn(site)) return []
  // A test that names an import brings it along, though it does not count as a user.
  const tests =
    item.kind === 'import'
      ? version.usersOf(site).filter((user) => user.module.file === module.file && isTestCode(user))
      : []
  const why = { isChoice: true, reason: `${item.name} must not be unused` }
  return [site, ...tests].map((bringer) => version.serve(version.spots(users), version.spots([bringer]), why))
}

/** Nothing shows which names a glob from outside gives, nor whether those of another glob would clash. */
function tieGlob(version: Version, site: Site): Constraint[] {
  const { item, module } = site
  if (item.name !== '*' || item.visibility || !version.isOwn(site)) return []
  const isKnown = follow(module, item).some((route) => route.module)
  const scope = within(module.body).filter((inner) => inner.parent && (!isKnown || inner.kind === 'import'))
  const sites = scope.map((inner) => ({ module, item: inner }))
  const others = version.other.items.filter(
    (other) =>
      other.module.file.path === module.file.path &&
      String(other.module.names) === String(module.names) &&
      other.item.kind === 'import',
  )
  return tie(
    version.spots([site]),
    [...version.spots(sites), ...version.other.spots(others)],
    `a glob import of ${module.file.path} changes what its names mean`,
  )
}

/** A path that stays as it is may come to lead another way, which must be open before the old one closes. */
function keepWaysOpen(before: Version, after: Version): Constraint[] {
  const waysIn = (version: Version): Map<string, { steps: Site[] }[]> => {
    const own = new Set(
      version.items
        .filter((site) => version.isInChangedFile(site) && !version.counterparts(site).length)
        .map(({ item }) => item),
    )
    const paths = version.crates.flatMap(({ files }) => [...files.values()].flatMap(pathsIn))
    const ways = paths.map((path) => ({
      path,
      steps: path.routes.flatMap(({ via, chain }) => [...via, ...chain]).filter(({ item }) => own.has(item)),
    }))
    return groupBy(
      ways.filter(({ steps }) => steps.length),
      ({ path }) => `${holderKey(siteOf(path))} ${String(path.use.segments.map(({ name }) => name))}`,
    )
  }
  const old = waysIn(before)
  return [...waysIn(after)].map(([key, [way]]) => ({
    firsts: after.spots(way?.steps ?? []),
    nexts: before.spots(old.get(key)?.[0]?.steps ?? []),
    reason: `a path in ${key.split('\0')[0]} must lead somewhere throughout`,
  }))
}

export function nameConstraints(before: Version, after: Version): Constraint[] {
  const moved = before.items.filter((site) => before.isInChangedFile(site) && isBinding(site))
  const predecessors = indexBy(moved, (site) => [before.successorOf(site) ?? []].flat().map(keyOf))
  const ofSide = (version: Version): Constraint[] =>
    version.items
      .filter(isBinding)
      .flatMap((site) => [
        ...(version.isInChangedFile(site) ? [...serveUsers(version, site), ...tieGlob(version, site)] : []),
        ...keepUsed(version, site, predecessors.get(keyOf(site)) ?? []),
      ])
  return [...ofSide(before), ...ofSide(after), ...keepWaysOpen(before, after)]
}
