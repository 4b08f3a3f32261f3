import { textOf } from '../../../spans.js'
import type { Entity, Source } from '../source.js'
import { type Orders, spotOf } from './orders.js'
import { codeIn } from './surroundings.js'

function valuesIn({ text, entities }: Source): Map<string, { entity: Entity; code: string }> {
  const shared = entities.filter(
    ({ kind, name, isLocal, marks }) => kind === 'value' && /^[A-Z]/.test(name) && !isLocal && !marks.has('private'),
  )
  return new Map(
    shared.map((entity) => [
      `${entity.owner}.${entity.name}`,
      { entity, code: textOf(text, entity).replace(/\s+/g, '') },
    ]),
  )
}

/** A constant that tests share may be what they expect, so a new value lands with the edits to the files that use it. */
export function tieTestData(orders: Orders): void {
  const tests = [...orders.sources.before.values()].filter(({ path }) => orders.profile.tests.test(path))
  for (const source of tests) {
    const next = orders.sources.after.get(source.path)
    const values = next && valuesIn(next)
    for (const [key, { entity, code }] of valuesIn(source)) {
      if ((values?.get(key)?.code ?? code) === code) continue
      const users = tests.filter((other) => other !== source && other.mentions.some(({ name }) => name === entity.name))
      const edits = users.flatMap((user) => codeIn('before', user))
      orders.tie([spotOf('before', entity)], edits, `${entity.name} may be what the tests expect`)
    }
  }
}
