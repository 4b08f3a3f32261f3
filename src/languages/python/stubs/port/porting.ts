import type { ImportEdits } from '../../../kit/import-edits.js'
import type { StubIndex } from '../../../kit/stub-index.js'
import type { Place } from '../../../language.js'
import type { Replacement } from '../../../spans.js'
import { isPackageFile } from '../../resolution/modules.js'
import type { Reach, Resolver } from '../../resolution/resolver.js'
import { endOf, type Import, type Part, type Source } from '../../syntax/source.js'
import { isIdentifier, MODULE_ATTRIBUTES } from '../../syntax/words.js'
import { specifierFor, type Habit } from '../spelling.js'
import type { Importable } from '../style.js'

/** One file's port, while it is worked out. */
export interface Porting {
  resolver: Resolver
  index: StubIndex
  path: string
  text: string
  source: Source
  habit: Habit
  imports: ImportEdits<Import, Importable>
  /** The changes outside import statements. */
  edits: Replacement[]
}

/** Where a use of a stub should lead instead. Missing where it is no such use, or needs a person. */
export async function destinationOf(
  porting: Porting,
  path: string | undefined,
  name: string | undefined,
): Promise<Place | undefined> {
  const { index, resolver } = porting
  const stub = index.at(path)
  if (!stub) return undefined
  let to: Place | undefined
  if (name === undefined || MODULE_ATTRIBUTES.has(name)) {
    const twin = index.twin(path)
    to = twin === undefined ? undefined : { path: twin, name }
  } else to = await index.portTarget({ path: stub.path, name }, (place) => resolver.trace(place))
  return to && to.path !== porting.path && (to.name === undefined || isIdentifier(to.name)) ? to : undefined
}

/** The new module, spelt the way that the import spelt the old one. */
export function respell({ resolver, path, habit }: Porting, item: Import, target: string): string | undefined {
  return specifierFor(resolver.modules, path, target, { ...habit, relative: item.specifier.startsWith('.') })
}

/** Whether other files may take the imported name from this one. */
export function passesOn({ path, source }: Porting, item: Import): boolean {
  return !item.scope && (isPackageFile(path) || (source.exportList?.names.includes(item.local) ?? false))
}

/** Sends a dotted name to its new place. */
export function requalify(
  porting: Porting,
  parts: readonly Part[],
  { depth }: Reach,
  qualifier: string,
  to: Place,
): void {
  const [first] = parts as [Part]
  const name = parts[depth]
  porting.edits.push({ start: first.start, end: endOf(parts[depth - 1] ?? first), text: qualifier })
  if (name && to.name) porting.edits.push({ start: name.start, end: endOf(name), text: to.name })
}
