import type { Refused } from '../../kit/kept-code.js'
import type { Forward } from '../../language.js'
import { folderOf } from '../../source-tree.js'
import { follow } from '../project.js'
import type { Declared } from '../resolution/file-set.js'
import { isCoveredBy } from '../syntax/constraints.js'
import { isType, type Declaration } from '../syntax/declarations.js'
import { isExternalTest } from '../syntax/file.js'
import { isExported, isTestFile, qualify } from '../syntax/names.js'
import { textOf } from '../../spans.js'
import { forwardNote } from '../syntax/notes.js'
import { importFor, type StubContext } from './context.js'
import { HeaderWriter, readHeader } from './wrapper.js'

/** Writes the forwarder, given the new name as the stub spells it. Imports are added only then. */
type Write = (target: string) => string

const GENERIC_ALIASES_SINCE = 24
/** Values that are made once and only ever compared or read, so that a copy is as good as the original. */
const SENTINEL = /^(?:x?errors\.(?:New|Errorf)|fmt\.Errorf|regexp\.MustCompile(?:POSIX)?)\(/

async function forwardFunction(context: StubContext, old: Declaration, target: Declared): Promise<Write | Refused> {
  if (!context.index.isSameSignature(old, target.declaration)) return { reason: 'its signature changed' }
  const header = await readHeader(context, target)
  // A function value needs no signature and adds no stack frame, but cannot be generic.
  const asValue: Write = (to) => `var ${old.name} = ${to}`
  if ('reason' in header) return old.isGeneric ? header : asValue
  if (!header.seesCaller) return (to) => new HeaderWriter(context, header).wrapper(old.name, to)
  return old.isGeneric ? { reason: 'it depends on being called directly' } : asValue
}

async function forwardType(context: StubContext, old: Declaration, target: Declared): Promise<Write | Refused> {
  if (!target.declaration.isGeneric) {
    return old.isGeneric ? { reason: 'it is no longer generic' } : (to) => `type ${old.name} = ${to}`
  }
  if (!old.isGeneric) return { reason: 'it has become generic' }
  const module = await context.after.modules.of(context.folder)
  if ((module?.minorVersion ?? 0) < GENERIC_ALIASES_SINCE) {
    return { reason: `a generic type can be aliased only from go 1.${GENERIC_ALIASES_SINCE} on` }
  }
  const header = await readHeader(context, target)
  if ('reason' in header) return header
  return (to) => {
    const { declared, passed } = new HeaderWriter(context, header).typeParameters()
    return `type ${old.name}${declared} = ${to}${passed}`
  }
}

async function isSentinel({ after }: StubContext, { file, declaration }: Declared): Promise<boolean> {
  const { name, initial } = declaration
  if (!initial?.value) return false
  const value = textOf((await after.tree.read(file.path)) ?? '', initial.value)
  if (!SENTINEL.test(value) && !/^[eE]rr\p{Lu}/u.test(name)) return false
  const neighbours = await after.allFiles(folderOf(file.path))
  return !neighbours.some(({ references }) =>
    references.some((reference) => reference.role === 'written' && (reference.selected ?? reference.name) === name),
  )
}

async function chooseForm(context: StubContext, old: Declaration, target: Declared): Promise<Write | Refused> {
  const { kind } = target.declaration
  if (isType(old) && isType(target.declaration)) return forwardType(context, old, target)
  if (kind !== old.kind) return { reason: `it is now a ${isType(target.declaration) ? 'type' : kind}` }
  if (kind === 'function') return forwardFunction(context, old, target)
  if (kind === 'constant') return (to) => `const ${old.name} = ${to}`
  const origin = (await follow(context.after, { path: target.file.path, name: target.declaration.name })).at(-1)
  if (await isSentinel(context, origin ?? target)) return (to) => `var ${old.name} = ${to}`
  return { reason: 'a variable cannot be aliased' }
}

/** The code that keeps an old name working, with its comment. */
export async function writeForwarder(
  context: StubContext,
  old: Declaration,
  { to, assigned }: Forward,
): Promise<string | Refused> {
  const variants = await context.after.findBeside(to.path, to.name)
  const [target] = variants
  if (!target) return { reason: `${to.name} is not declared in its new place` }

  const isSamePackage =
    folderOf(to.path) === context.folder && isExternalTest(target.file) === isExternalTest(context.old)
  if (isSamePackage && isTestFile(to.path) && !isTestFile(context.stub.path))
    return { reason: 'only tests have it now' }
  if (!isSamePackage && !isExported(to.name)) return { reason: 'it is not exported from its new package' }
  const from = isSamePackage ? undefined : await importFor(context, target.file)
  if (from && 'reason' in from) return from

  const { constraint } = (await context.after.file(context.stub.path)) ?? context.old
  const built = await context.after.findImported(context.old, folderOf(to.path), to.name)
  if (
    !isCoveredBy(
      constraint,
      [target, ...built].map(({ file }) => file.constraint),
    )
  ) {
    return { reason: 'its new place is not built for every platform and tag that the old one is' }
  }

  if (assigned && old.kind === 'variable') return { reason: 'another package assigns to it' }
  const write = await chooseForm(context, old, target)
  if ('reason' in write) return write
  const spelt = qualify(from && context.names.nameFor(from), to.name)
  return `${forwardNote(old.name, spelt)}\n${write(spelt)}`
}
