import type { Refused } from '../../kit/kept-code.js'
import { textOf } from '../../spans.js'
import type { Forward } from '../../language.js'
import { declarationsAt } from '../project.js'
import { accessOf, ACCESS, type Member } from '../syntax/model.js'
import {
  counterpartOf,
  delegation,
  findsTwice,
  isVisible,
  keywordsOf,
  markOf,
  outOfReach,
  type Forwarder,
  type StubContext,
} from './context.js'

/** Two classes whose initializers read each other's fields may see them unset. */
function mayBeUnset(old: Member, next: Member): boolean {
  const isInlined =
    next.body !== undefined &&
    /^(?:[a-z]+|String)$/.test(textOf(next.owner.file.text, next.result)) &&
    next.sites.every(({ role }) => role !== 'call')
  return (
    !isInlined &&
    next.owner.file.sites.some(({ name }) => name === old.owner.name) &&
    next.owner.name !== old.owner.name
  )
}

/** The forwarder of a static method, with each of its overloads, or of a constant. */
export async function forwardStatic(context: StubContext, { name, to }: Forward): Promise<Forwarder | Refused> {
  const { before, after, stub, old: owner, indent } = context
  const [olds, nexts] = await Promise.all([
    declarationsAt(before, { path: stub.path, name }),
    declarationsAt(after, to),
  ])
  const models = olds.filter((member) => accessOf(member) > 0)
  if (!models.length) return { reason: 'it is private' }
  const lines: string[] = []
  for (const old of models) {
    const next = await counterpartOf(context, old, nexts)
    if (!next) return { reason: 'its signature changed' }
    if (!isVisible(next, owner.file)) return { reason: 'its new place is not visible from the old one' }
    const refusal =
      (await outOfReach(context, next.owner.file)) ??
      (name === to.name ? findsTwice(context, name, owner.id, next.owner.id) : undefined)
    if (refusal) return refusal
    const callee = `${next.owner.id}.${to.name}`
    if (owner.members.some((field) => field.kind === 'field' && callee.startsWith(`${field.name}.`)))
      return { reason: 'a field hides the package of its new place' }
    lines.push('', markOf(`${next.owner.id}#${to.name}`))
    if (old.kind === 'method') {
      lines.push(...delegation(old, keywordsOf(old, ['@SafeVarargs', ...ACCESS, 'static']), name, callee, indent))
    } else if (![old, next].every(({ modifiers }) => modifiers.has('final')))
      return { reason: 'a variable cannot be aliased' }
    else if (mayBeUnset(old, next)) return { reason: 'the two classes would initialize each other' }
    else
      lines.push(
        `${keywordsOf(old, [...ACCESS, 'static', 'final'])}${textOf(owner.file.text, old.result)}${old.dimensions ?? ''} ${name} = ${callee};`,
      )
  }
  return { lines, models }
}
