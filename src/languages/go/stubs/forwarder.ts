import type { Refused } from '../../kit/kept-code.js'
import type { Forward } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { follow } from '../project.js'
import type { Declared } from '../resolution/packages.js'
import { isCoveredBy } from '../syntax/constraints.js'
import { isType, type Declaration } from '../syntax/declarations.js'
import { isExternalTest } from '../syntax/file.js'
import { isExported, isTestFile, qualify } from '../syntax/names.js'
import { textOf } from '../syntax/nodes.js'
import { forwardNote } from '../syntax/notes.js'
import { importFor, type StubSite } from './site.js'
import { HeaderWriter, readHeader } from './wrapper.js'

/** Writes the forwarder, given the new name as the stub spells it. Imports are added only then. */
type Write = (target: string) => string

const GENERIC_ALIASES_SINCE = 24
/** Values that are made once and only ever compared or read, so that a copy is as good as the original. */
const SENTINEL = /^(?:x?errors\.(?:New|Errorf)|fmt\.Errorf|regexp\.MustCompile(?:POSIX)?)\(/

async function forwardFunction(site: StubSite, old: Declaration, target: Declared): Promise<Write | Refused> {
  if (!site.index.isSameSignature(old, target.declaration)) return { reason: 'its signature changed' }
  const header = await readHeader(site, target)
  // A function value needs no signature and adds no stack frame, but cannot be generic.
  const asValue: Write = (to) => `var ${old.name} = ${to}`
  if ('reason' in header) return old.isGeneric ? header : asValue
  if (!header.seesCaller) return (to) => new HeaderWriter(site, header).wrapper(old.name, to)
  return old.isGeneric ? { reason: 'it depends on being called directly' } : asValue
}

async function forwardType(site: StubSite, old: Declaration, target: Declared): Promise<Write | Refused> {
  if (!target.declaration.isGeneric) {
    return old.isGeneric ? { reason: 'it is no longer generic' } : (to) => `type ${old.name} = ${to}`
  }
  if (!old.isGeneric) return { reason: 'it has become generic' }
  const module = await site.after.modules.of(site.folder)
  if ((module?.minorVersion ?? 0) < GENERIC_ALIASES_SINCE) {
    return { reason: `a generic type can be aliased only from go 1.${GENERIC_ALIASES_SINCE} on` }
  }
  const header = await readHeader(site, target)
  if ('reason' in header) return header
  return (to) => {
    const { declared, passed } = new HeaderWriter(site, header).typeParameters()
    return `type ${old.name}${declared} = ${to}${passed}`
  }
}

async function isSentinel({ after }: StubSite, { file, declaration }: Declared): Promise<boolean> {
  const { name, initial } = declaration
  if (!initial?.value) return false
  const value = textOf((await after.tree.read(file.path)) ?? '', initial.value)
  if (!SENTINEL.test(value) && !/^[eE]rr\p{Lu}/u.test(name)) return false
  const neighbours = await after.allFiles(folderOf(file.path))
  return !neighbours.some(({ references }) =>
    references.some((reference) => reference.role === 'written' && (reference.selected ?? reference.name) === name),
  )
}

async function chooseForm(site: StubSite, old: Declaration, target: Declared): Promise<Write | Refused> {
  const { kind } = target.declaration
  if (isType(old) && isType(target.declaration)) return forwardType(site, old, target)
  if (kind !== old.kind) return { reason: `it is now a ${isType(target.declaration) ? 'type' : kind}` }
  if (kind === 'function') return forwardFunction(site, old, target)
  if (kind === 'constant') return (to) => `const ${old.name} = ${to}`
  const origin = (await follow(site.after, { path: target.file.path, name: target.declaration.name })).at(-1)
  if (await isSentinel(site, origin ?? target)) return (to) => `var ${old.name} = ${to}`
  return { reason: 'a variable cannot be aliased' }
}

/** The code that keeps an old name working, with its comment. */
export async function writeForwarder(
  site: StubSite,
  old: Declaration,
  { to, assigned }: Forward,
): Promise<string | Refused> {
  const variants = await site.after.findBeside(to.path, to.name)
  const [target] = variants
  if (!target) return { reason: `${to.name} is not declared in its new place` }

  const isSamePackage = folderOf(to.path) === site.folder && isExternalTest(target.file) === isExternalTest(site.old)
  if (isSamePackage && isTestFile(to.path) && !isTestFile(site.stub.path)) return { reason: 'only tests have it now' }
  if (!isSamePackage && !isExported(to.name)) return { reason: 'it is not exported from its new package' }
  const from = isSamePackage ? undefined : await importFor(site, target.file)
  if (from && 'reason' in from) return from

  const { constraint } = (await site.after.file(site.stub.path)) ?? site.old
  const built = await site.after.findImported(site.old, folderOf(to.path), to.name)
  if (
    !isCoveredBy(
      constraint,
      [target, ...built].map(({ file }) => file.constraint),
    )
  ) {
    return { reason: 'its new place is not built for every platform and tag that the old one is' }
  }

  if (assigned && old.kind === 'variable') return { reason: 'another package assigns to it' }
  const write = await chooseForm(site, old, target)
  if ('reason' in write) return write
  const spelt = qualify(from && site.names.nameFor(from), to.name)
  return `${forwardNote(old.name, spelt)}\n${write(spelt)}`
}
