import type { Refused } from '../../kit/kept-code.js'
import { textOf } from '../../spans.js'
import { resolverOf } from '../resolution/resolver.js'
import { spellOut } from '../resolution/shapes.js'
import { accessOf, ACCESS, CONSTRUCTOR, withNested, type JavaType, type Member } from '../syntax/model.js'
import {
  counterpartOf,
  delegation,
  isVisible,
  keywordsOf,
  outOfReach,
  type Forwarder,
  type StubContext,
} from './context.js'
import { resourcesOf } from './resources.js'

const HARMLESS = /^[a-z]|^@(?:SuppressWarnings|Deprecated|FunctionalInterface)$/

async function whyNotExtensible({ old, before, after }: StubContext, next: JavaType): Promise<string | undefined> {
  const { modifiers } = next.heading
  if (next.kind !== old.kind || !['class', 'interface'].includes(next.kind)) return `a Java ${old.kind} has no alias`
  if (modifiers.has('final') || modifiers.has('sealed') || next.outer) return 'the new class cannot be extended'
  if (!isVisible(next.heading, old.file)) return 'the new class is not visible from the old place'
  if (![...modifiers].every((word) => HARMLESS.test(word))) return 'a subclass would not have its annotations'
  if (old.nested.some(({ heading }) => accessOf(heading) > 0))
    return 'its nested classes cannot be imported through a subclass'
  if (next.file.sites.some(({ name }) => name === 'getClass'))
    return 'it asks for its own class, which a subclass would change'
  const [resource] = resourcesOf(before, old.file.path)
  if (resource !== undefined) return `${resource} is found by its name`
  const modules = await Promise.all(before.named('module-info.java').map((path) => before.read(path)))
  const services = modules.flatMap((text) => text?.match(/(?<=\b(?:uses|provides)\s+(?:\w+\.)*)\w+(?![\w.])/g) ?? [])
  if (services.includes(old.name)) return 'a module declares it as a service'
  const lineage = await resolverOf(after).ancestors(next)
  const supertypes = lineage.flatMap((type) => type.supertypes.map((span) => textOf(type.file.text, span)))
  if (next.kind === 'class' && supertypes.some((name) => /\b(?:Serializable|Externalizable)$/.test(name)))
    return 'serialised data would have the name of the subclass'
  const heading = async (type: JavaType, tree: typeof before): Promise<string> => {
    const spans = [type.heading.typeParameters, ...type.supertypes]
    return (
      type.heading.modifiers.has('abstract') +
      (await Promise.all(spans.map((span) => spellOut(resolverOf(tree), type.heading, span)))).join()
    )
  }
  return (await heading(old, before)) === (await heading(next, after)) ? undefined : 'what it extends has changed'
}

/** Whether what old callers and old subclasses do with a member can be done with the inherited one. */
function standsIn({ old: { file }, callers }: StubContext, old: Member, next: Member): boolean {
  const { name } = old
  if (['abstract', 'final'].some((word) => old.modifiers.has(word) !== next.modifiers.has(word))) return false
  if (name === CONSTRUCTOR) return accessOf(next) === 2 || isVisible(next, file)
  if (next.owner.kind === 'interface' && next.modifiers.has('static')) return false
  const others = callers.before.filter(({ path }) => path !== file.path)
  const narrower = (member: Member): boolean =>
    member.name === name && accessOf(member) > 0 && accessOf(member) < accessOf(next)
  const types = withNested(others.flatMap((caller) => caller.types))
  if (
    types
      .flatMap(({ members }) =>
        members.flatMap((member) => [member, ...member.locals.flatMap((local) => local.members)]),
      )
      .some(narrower)
  )
    return false
  // A protected member was open to the old package too.
  const isUsedBeside = others.some(
    ({ packageName, sites }) =>
      packageName === file.packageName && sites.some((site) => site.name === name && site.qualifier),
  )
  return accessOf(next) >= accessOf(old) && (isVisible(next, file) || (accessOf(old) === 2 && !isUsedBeside))
}

/** The heading and constructors of a class that has the old name and extends the new class. */
export async function subclassOf(
  context: StubContext,
  next: JavaType,
): Promise<(Forwarder & { heading: string }) | Refused> {
  const { old, indent } = context
  const reason = (await whyNotExtensible(context, next)) ?? (await outOfReach(context, next.file))?.reason
  if (reason) return { reason }
  const shared = old.members.filter((member) => accessOf(member) > 0 && member.kind !== 'initializer')
  const unmatched = new Set(next.members)
  for (const member of shared) {
    const counterpart = await counterpartOf(
      context,
      member,
      next.members.filter(({ name }) => name === member.name),
    )
    if (!counterpart || !standsIn(context, member, counterpart))
      return { reason: `a subclass would not have the old ${member.name}` }
    unmatched.delete(counterpart)
  }
  if ([...unmatched].some(({ modifiers }) => modifiers.has('abstract')))
    return { reason: 'it has a new abstract method' }
  const constructors = shared.filter(({ name }) => name === CONSTRUCTOR)
  if (old.kind === 'class' && !constructors.length) return { reason: 'the new class cannot be extended' }

  const generics = textOf(old.file.text, old.heading.typeParameters)
  const variables = old.variables.length ? `<${old.variables.join(', ')}>` : ''
  const written = constructors.filter(({ isImplicit }) => !isImplicit)
  return {
    heading: `${keywordsOf(old.heading, ['public', 'abstract'])}${old.kind} ${old.name}${generics} extends ${next.id}${variables}`,
    lines: written.flatMap((member) => [
      '',
      ...delegation(member, keywordsOf(member, ACCESS), old.name, 'super', indent),
    ]),
    models: [old.heading, ...written],
  }
}
