import { replaceSpans, textOf, type Span } from '../../spans.js'
import { signatureSpans, sitesIn, startOf, type Member } from '../syntax/model.js'
import type { Meaning, Resolver } from './resolver.js'

/** A class of the JDK goes by its simple name, since a wildcard import does not show the rest. */
export function idOf({ type, outside = '' }: Meaning): string {
  return type?.id ?? outside.replace(/^java\.(?:[a-z]\w*\.)*/, '')
}

/** The classes that a part of a declaration spells, each with the span of its whole dotted name. */
export async function classesIn(
  resolver: Resolver,
  member: Member,
  spans = signatureSpans(member),
): Promise<(Span & Meaning)[]> {
  const sites = sitesIn(member, spans).filter(({ role, use }) => role === 'type' && use !== 'qualifier')
  return Promise.all(
    sites.map(async (site) => ({
      ...(await resolver.meaning(site, member.owner.file)),
      start: startOf(site),
      end: site.end,
    })),
  )
}

/** A part of a declaration with full names, so that it reads the same in any file. */
export async function spellOut(resolver: Resolver, member: Member, span: Span | undefined): Promise<string> {
  if (!span) return ''
  const names = (await classesIn(resolver, member, [span])).map((found) => ({
    start: found.start - span.start,
    end: found.end - span.start,
    text: idOf(found),
  }))
  return replaceSpans(textOf(member.owner.file.text, span), names).replace(/\s+/g, '')
}

/** Equal for two members of one name if the compiler takes the same uses of both, where it may see them. */
export async function shapeOf(resolver: Resolver, member: Member): Promise<string> {
  const { kind, modifiers, typeParameters, result, dimensions = '', parameters = [], throws } = member
  const spelt = async (span: Span | undefined, brackets = ''): Promise<string> =>
    (await spellOut(resolver, member, span)) + brackets
  const types = [
    spelt(typeParameters),
    spelt(result, dimensions),
    spelt(throws),
    ...parameters.map((each) => spelt(each.type, each.dimensions)),
  ]
  return [kind, modifiers.has('static'), ...(await Promise.all(types))].join(' ')
}
