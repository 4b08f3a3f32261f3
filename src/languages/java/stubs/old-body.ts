import type { BridgeRequest } from '../../bridges.js'
import { readFile } from '../resolution/classes.js'
import { resolverOf } from '../resolution/resolver.js'
import { accessOf, CONSTRUCTOR, withNested, type JavaType, type Member } from '../syntax/model.js'
import { counterpartOf } from './context.js'

const instanceFields = ({ members }: JavaType): string =>
  members
    .filter(({ kind, modifiers }) => kind === 'field' && !modifiers.has('static'))
    .map(({ name, modifiers, body }) => `${name} ${modifiers.has('final')} ${!body}`)
    .sort()
    .join()

/** The first thing that the old body of a method uses, and that the change takes away or alters. */
export async function missedBy(request: BridgeRequest, old: Member, next: Member): Promise<string | undefined> {
  const { before, after } = request
  if (old.name === CONSTRUCTOR && instanceFields(old.owner) !== instanceFields(next.owner))
    return 'the fields of its class'
  const lasting = async ({ id, file }: JavaType): Promise<JavaType | undefined> =>
    withNested((await readFile(after, file.path))?.types ?? []).find((type) => type.id === id && !type.heading.stub)
  const locals = new Set(withNested(old.locals))
  for (const site of old.sites) {
    const { type, members = [], from, via } = await resolverOf(before).meaning(site, old.owner.file)
    // An import is given back only for a name that it spells.
    const isWildcard = via && via.word === undefined
    if (isWildcard && !next.owner.file.imports.some(({ name, word }) => name === via.name && word === undefined))
      return via.name
    if (type && site.use !== 'qualifier' && !(await lasting(type))) return site.name
    const owner = from && !locals.has(from) ? await lasting(from) : undefined
    const { members: candidates = [] } = owner ? await resolverOf(after).inType(owner, site) : {}
    for (const member of members.filter((found) => found !== old && !locals.has(found.owner))) {
      const counterpart = await counterpartOf(request, member, candidates)
      const isFrozen = site.use === 'write' && counterpart?.modifiers.has('final') && !member.modifiers.has('final')
      if (!counterpart || isFrozen || accessOf(counterpart) < accessOf(member)) return site.name
    }
  }
  return undefined
}
