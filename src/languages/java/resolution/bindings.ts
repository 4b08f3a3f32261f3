import type { NamedPlace } from '../../language.js'
import { isStaticName, mainType, type JavaFile, type JavaType, type Site } from '../syntax/model.js'
import type { Meaning, Resolver } from './resolver.js'

/** A site that names a class or a static member, and so has no need of a value. */
export interface Binding {
  site: Site
  meaning: Meaning
  /** The definition that it is, or lies in. */
  place: NamedPlace | undefined
}

export function placeOfType(type: JavaType): NamedPlace {
  const { outer, file, name } = type
  return outer && outer !== mainType(file) ? placeOfType(outer) : { path: file.path, name }
}

/** An inherited name belongs to the class that it is selected from, which passes it on. */
export function placeOf({ type, members: [member] = [], from }: Meaning, isQualified: boolean): NamedPlace | undefined {
  const own = type
    ? placeOfType(type)
    : member && isStaticName(member)
      ? { path: member.owner.file.path, name: member.name }
      : undefined
  const passesOn = isQualified && from && from === mainType(from.file) && own?.name === (type ?? member)?.name
  return own && passesOn ? { ...own, path: from.file.path } : own
}

const isNamedOnly = ({ on, qualifier }: Site): boolean => !on || (!!qualifier && isNamedOnly(qualifier))

export async function bindingsOf(resolver: Resolver, file: JavaFile): Promise<Binding[]> {
  return Promise.all(
    file.sites.filter(isNamedOnly).map(async (site) => {
      const meaning = await resolver.meaning(site, file)
      const isOnValue = site.qualifier && (await resolver.meaning(site.qualifier, file)).members
      return { site, meaning, place: isOnValue ? undefined : placeOf(meaning, !!(site.qualifier ?? meaning.via)) }
    }),
  )
}
