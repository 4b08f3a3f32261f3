import type { Refused } from '../../kit/kept-code.js'
import { textOf } from '../../spans.js'
import type { StubRequest } from '../../language.js'
import { baseNameOf, folderOf } from '../../source-tree.js'
import { isTest } from '../resolution/classes.js'
import { resolverOf } from '../resolution/resolver.js'
import { shapeOf } from '../resolution/shapes.js'
import { buildFilesOf, packageName } from '../settings.js'
import { accessOf, type JavaFile, type JavaType, type Member } from '../syntax/model.js'

export interface StubContext extends StubRequest {
  /** The old version of the class that the stub stands in. */
  old: JavaType
  /** The versions of the files that may use it. */
  callers: { before: JavaFile[]; after: JavaFile[] }
  indent: string
}

/** A declaration of a stub. */
export interface Forwarder {
  lines: string[]
  /** The old declarations whose types it spells. */
  models: Member[]
}

export const markOf = (target: string): string => `/** Stub: moved to {@link ${target}}. */`

export function keywordsOf({ modifiers }: Member, wanted: readonly string[]): string {
  return wanted.flatMap((word) => (modifiers.has(word) ? `${word} ` : [])).join('')
}

/** A method or constructor with the old one's signature, which hands its arguments to `callee`. */
export function delegation(member: Member, keywords: string, name: string, callee: string, indent: string): string[] {
  const { owner, typeParameters, result, parameters = [], throws } = member
  const [generics, type, thrown] = [typeParameters, result, throws].map((span) =>
    textOf(owner.file.text, span).replace(/\s+/g, ' '),
  )
  // A parameter would hide the package that has its name.
  const names = parameters.map((each) => (callee.startsWith(`${each.name}.`) ? `${each.name}_` : each.name))
  const list = parameters.map(
    (each, at) => `${textOf(owner.file.text, each.type).replace(/\s+/g, ' ')}${each.dimensions} ${names[at]}`,
  )
  const call = `${callee}(${names.join(', ')});`
  return [
    keywords + [generics, type, `${name}(${list.join(', ')})`, thrown, '{'].filter(Boolean).join(' '),
    indent + (type && type !== 'void' ? `return ${call}` : call),
    '}',
  ]
}

/** The declaration among `candidates` that takes the same uses as the old one. */
export async function counterpartOf(
  { before, after }: Pick<StubContext, 'before' | 'after'>,
  old: Member,
  candidates: readonly Member[],
): Promise<Member | undefined> {
  const shape = await shapeOf(resolverOf(before), old)
  const shapes = await Promise.all(candidates.map((member) => shapeOf(resolverOf(after), member)))
  return candidates[shapes.indexOf(shape)]
}

export function isVisible(member: Member, from: JavaFile): boolean {
  const least = member.owner.file.packageName === from.packageName ? 1 : 3
  return accessOf(member) >= least && accessOf(member.owner.heading) >= least
}

/** Why code in the stub's place could not name a class of that file. */
export async function outOfReach(
  { stub: { path }, old, after }: StubContext,
  target: JavaFile,
): Promise<Refused | undefined> {
  if (isTest(target.path) && !isTest(path)) return { reason: 'its new place is among the tests' }
  if (!target.packageName && old.file.packageName) return { reason: 'its new place is in no package' }
  const [[own], [other]] = [buildFilesOf(path, after), buildFilesOf(target.path, after)]
  if (own === other) return undefined
  const [ownText = '', otherText = ''] = await Promise.all([after.read(own ?? ''), after.read(other ?? '')])
  const module = (packageName(other ?? '', otherText) ?? baseNameOf(folderOf(other ?? ''))).replace(/\W/g, '.')
  const dependency = new RegExp(String.raw`<dependency>(?:(?!</dependency>)[^])*>${module}<|project\(.*:${module}["']`)
  const isProvided = dependency.test(ownText) && !isTest(target.path)
  return isProvided ? undefined : { reason: 'its old module does not depend on its new one' }
}

/** A caller that gets the name by wildcards from both places would find it twice, or go on finding the stub. */
export function findsTwice({ callers }: StubContext, name: string, from: string, to: string): Refused | undefined {
  const caller = [...callers.before, ...callers.after].find(({ imports, packageName: home, sites }) => {
    const takesAll = (owner: string): boolean =>
      imports.some((found) => found.name === owner && found.word === undefined)
    const isBare = sites.some((site) => site.name === name && !site.on) && !imports.some(({ word }) => word === name)
    return isBare && takesAll(to) && (takesAll(from) || home === from)
  })
  return caller && { reason: `${caller.path} imports all of ${to}, and would find ${name} in both places` }
}
