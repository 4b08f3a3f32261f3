import { groupBy } from '../../../collections.js'
import type { Definition, Outline } from '../../language.js'
import type { Layout, MemberMention, Signature } from '../../layout.js'
import { baseNameOf } from '../../source-tree.js'
import { spanOf } from '../../spans.js'
import type { Profile } from '../profile.js'
import { isTopLevel } from './lookup.js'
import type { Entity, Source } from './source.js'

const DEFINITION_KINDS = { type: 'class', function: 'function', value: 'constant' } as const

export function spell({ parameters, result }: Signature): string {
  const list = parameters?.map(({ types, optional }) => types.join() + (optional ? '?' : ''))
  return list ? `(${list.join(', ')}) ${result}` : result
}

function membersOf({ entities }: Source): Entity[] {
  return entities.filter(({ owner, isLocal, kind }) => owner !== undefined && !isLocal && kind !== 'type')
}

export function isFoundByNamespace({ lookup }: Profile): boolean {
  return lookup.by === 'import' || lookup.by === 'namespace'
}

export function outlineOf(source: Source): Outline {
  const { path, profile, entities, namespaces, inert, unsure } = source
  const members = groupBy(membersOf(source), ({ owner }) => owner)
  const definitions = entities.filter(isTopLevel).map((entity): Definition => {
    const { name, kind, marks } = entity
    const own = members.get(name) ?? []
    const callable = kind === 'type' ? own.filter((member) => member.marks.has('constructor')) : []
    return {
      name,
      kind: DEFINITION_KINDS[kind],
      exported: !marks.has('private') && !profile.tests.test(path),
      span: spanOf(entity),
      signature: [entity, ...callable].map(({ signature }) => spell({ ...signature, result: '' })).join('\n'),
      members: own.map((member) => ({ name: member.name, signature: spell(member.signature) })),
    }
  })
  const module = isFoundByNamespace(profile) && namespaces[0] ? `${namespaces[0]}.${baseNameOf(path)}` : path
  return { module, definitions, inert, unsure }
}

export function layoutOf(source: Source): Layout {
  const declared = membersOf(source).filter(({ marks }) => !marks.has('constructor'))
  const members = declared.map(({ start, end, name, marks, signature }): MemberMention => {
    return { start, end, name, signature, role: marks.has('abstract') ? 'requires' : 'declares' }
  })
  return { blocks: source.blocks, references: source.mentions, members }
}
