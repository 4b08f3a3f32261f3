import { perObject } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { Constraint } from '../../constraints.js'
import { isVisible, reachOf } from '../resolution/names.js'
import { interfaceOf } from '../resolution/usage.js'
import { isMember, mayBeUnused, spellSignature } from '../syntax/items.js'
import { handOver, inEveryBuild, isTestCode } from './names.js'
import { holderOf, type MentionSite, type Site, tie, type Version } from './version.js'

/** A member or an `impl` of a changed file, and what it is in the other version, in whatever file. */
interface Tracked {
  site: Site
  others: readonly Site[]
  /** It is on this side only, or what its users rely on differs. */
  isChanged: boolean
}

function track(version: Version): Tracked[] {
  const sitesOf = (of: Version): Site[] =>
    of.items.filter((site) => of.isInChangedFile(site) && (isMember(site.item) || site.item.kind === 'impl'))
  const looseKey = (of: Version, { item }: Site): string => of.current(`${item.owner} ${item.trait} ${item.name}`)
  const shapeOf = (of: Version, { item }: Site): string =>
    of.current(`${spellSignature(item)} ${item.parent?.kind === 'trait' && item.bodyStart === undefined}`)
  const { other } = version
  const arrivals = groupBy(
    sitesOf(other).filter((site) => other.isOwn(site)),
    (site) => looseKey(other, site),
  )
  return sitesOf(version).map((site) => {
    const others = version.isOwn(site) ? (arrivals.get(looseKey(version, site)) ?? []) : version.counterparts(site)
    return { site, others, isChanged: !others.some((same) => shapeOf(other, same) === shapeOf(version, site)) }
  })
}

function mentionsOf(version: Version, { item: { name, owner, trait, parent } }: Site): MentionSite[] {
  const isOfTrait = trait !== undefined || parent?.kind === 'trait'
  return version.mentionsOf(name).filter(({ qualifier = owner }) => qualifier === owner || isOfTrait)
}

function memberConstraints(version: Version, { site, others, isChanged }: Tracked): Constraint[] {
  const { name, owner, kind } = site.item
  const own = [...version.spots([site]), ...version.other.spots(others)]
  const edited = mentionsOf(version, site).filter((mention) => version.isEdited(mention))
  const users = others.length ? edited : version.gained(edited)
  const isHidden = (user: Site): boolean => others.length > 0 && !others.some((other) => isVisible(other, user.module))
  // The planner weighs a name that is selected from a value, whose type is not known.
  const certain = users.filter(
    (user) => (isChanged && user.qualifier === owner) || (isHidden(user) && isVisible(site, user.module)),
  )
  const isListed = isChanged && (kind === 'field' || kind === 'variant')
  const complete = isListed ? certain.filter(({ role }) => role !== 'uses') : []
  return [
    version.serve(own, version.spots(certain), { reason: `code needs ${owner}::${name}` }),
    ...(others.length ? [] : tie(own, version.spots(complete), `what builds or matches ${owner} must cover ${name}`)),
  ]
}

/** A member that other crates cannot reach must be called, read or built by more than tests. */
function keepUsed(version: Version, site: Site, others: readonly Site[], published: ReadonlySet<string>): Constraint[] {
  const { item, module } = site
  if (item.trait || mayBeUnused(item) || (!reachOf(site) && published.has(item.owner ?? ''))) return []
  const keepers = (of: Version, member: Site): MentionSite[] =>
    mentionsOf(of, member).filter(
      (user) =>
        user.role !== (item.kind === 'field' ? 'supplies' : 'matches') &&
        user.module.crate.path === member.module.crate.path &&
        user.item !== member.item &&
        (isTestCode(member) || !isTestCode(user)),
    )
  const [users, label] = [inEveryBuild(site, keepers(version, site)), `${item.owner}::${item.name}`]
  if (others[0])
    return version.side === 'after' ? handOver(version, users, keepers(version.other, others[0]), label) : []
  const gained = version.gained(users).filter((user) => isVisible({ module, item }, user.module))
  const named = gained.filter(({ qualifier }) => qualifier)
  const why = { isChoice: true, reason: `${label} must not be unused` }
  return [version.serve(version.spots(named.length ? named : gained), version.spots([site]), why)]
}

/** An `impl` may have only what its trait has, and must have all that the trait gives no default for. */
function traitConstraints(version: Version, { site, others }: Tracked): Constraint[] {
  const { name, owner, bodyStart } = site.item
  const reason = `what implements ${owner} must agree with it on ${name}`
  const own = [...version.spots([site]), ...version.other.spots(others)]
  return [version, version.other].flatMap((of) => {
    const impls = of.items.filter(({ item }) => item.trait === owner && item.kind === 'impl')
    return impls.flatMap((impl) => {
      const members = impl.item.children.filter((item) => item.name === name).map((item) => ({ ...impl, item }))
      const served = of.serve(own, of.spots(of.isOwn(impl) ? [impl] : members), { reason })
      const isForced = !of.isOwn(impl) && (bodyStart === undefined || others.length > 0)
      return isForced ? tie(own, of.spots(members), reason) : [served]
    })
  })
}

const editsIn = perObject((version: Version) =>
  version.items.filter(
    (user) => holderOf(user).item === user.item && user.item.kind !== 'import' && version.isEdited(user),
  ),
)

/** No name shows who needs `impl Display` or `impl From`, so any edit may, and one that spells a word of it does. */
function implConstraints(version: Version, { site, others }: Tracked): Constraint[] {
  const { name, owner = '', trait, children } = site.item
  const own = version.spots([site])
  const types = version.items.filter(
    ({ item }) => [owner, trait].includes(item.name) && /^(?:struct|enum|trait)$/.test(item.kind),
  )
  const isDerived = (type: Site): boolean =>
    !!trait && version.counterparts(type).some(({ item }) => item.attributes.join().match(/\w+/g)?.includes(trait))
  const bound = types.filter(
    (type) => isDerived(type) || (version.isOwn(type) && (type.item.name === owner || type.module === site.module)),
  )
  const ties = tie(own, version.spots(bound), `${name} comes and goes with its type`)
  if (!trait || others.length || bound.some(({ item }) => item.name === owner && !isDerived({ ...site, item })))
    return ties

  const words = new Set([...(name.match(/\b[A-Z]\w+/g) ?? []), ...children.map((member) => member.name)])
  const edits = editsIn(version)
  const isLikely = (user: Site): boolean =>
    words.has(user.item.owner ?? '') || version.wordsOf(user).some((word) => words.has(word))
  const reason = `code may rely on ${name}`
  return [
    ...ties,
    version.serve(own, version.spots(edits.filter(isLikely)), { reason }),
    version.serve(own, version.spots(edits), { reason, doubt: true }),
  ]
}

/** Members that Clippy's default lints want to see together. A new type comes with its `impl Default` anyway. */
const PAIRS = [
  ['len', 'is_empty'],
  ['new', 'default'],
]

function tiePairs(version: Version, tracked: readonly Tracked[]): Constraint[] {
  const own = tracked.filter(({ others }) => !others.length).map(({ site }) => site)
  return [...groupBy(own, ({ item }) => item.owner)].flatMap(([owner, members]) =>
    PAIRS.flatMap((pair) => {
      const [one = [], other = []] = pair.map((name) => version.spots(members.filter(({ item }) => item.name === name)))
      return tie(one, other, `Clippy wants ${owner} to have ${pair.join(' with ')}`)
    }),
  )
}

export function allMemberConstraints(version: Version): Constraint[] {
  const published = new Set(version.crates.flatMap((crate) => [...interfaceOf(crate)].map(({ name }) => name)))
  const changed = track(version)
  const ofChanged = changed.flatMap((tracked) => {
    const { site, others, isChanged } = tracked
    const { kind, name, parent } = site.item
    const isOwn = version.isOwn(site)
    // A type may have several inherent `impl` blocks, so only their members count.
    const isSingle = isOwn && (kind !== 'impl' || site.item.trait !== undefined)
    const once = isSingle
      ? tie(version.spots([site]), version.other.spots(others), `${name} must be defined exactly once`)
      : []
    if (kind === 'impl') return isOwn ? [...once, ...implConstraints(version, tracked)] : []
    return [
      ...once,
      ...memberConstraints(version, tracked),
      ...keepUsed(version, site, others, published),
      ...(isChanged && parent?.kind === 'trait' ? traitConstraints(version, tracked) : []),
    ]
  })
  const lasting = version.items.filter(
    (site) => version.side === 'after' && isMember(site.item) && !version.isInChangedFile(site),
  )
  return [
    ...ofChanged,
    ...tiePairs(version, changed),
    ...lasting.flatMap((site) =>
      version.counterparts(site).length ? keepUsed(version, site, version.counterparts(site), published) : [],
    ),
  ]
}
