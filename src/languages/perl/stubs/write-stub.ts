import { memoize } from '../../../caches.js'
import type { KeptCode, Refused } from '../../kit/kept-code.js'
import { stubbedNames, targetsOf } from '../../kit/stub-index.js'
import { stubWriter, type StubFile } from '../../kit/stub-writer.js'
import type { Forward } from '../../language.js'
import { replaceSpans, withLineEndsOf } from '../../spans.js'
import { isModuleFile } from '../resolution/resolve.js'
import { trace } from '../resolution/trace.js'
import { exportedNames, isExported } from '../syntax/exports.js'
import { readSource, type Source } from '../syntax/source.js'
import {
  delegatesImport,
  forwarderFor,
  loadLines,
  successorOf,
  targetAt,
  type StubContext,
  type Target,
} from './forwarders.js'
import { codeOf, copierFor, type KeptPart } from './kept.js'
import { appendToPackage, comment, isName, qualify, quote, wordList } from './render.js'

interface OpenStub extends StubContext {
  forwards: Forward[]
  target: (path: string) => Promise<Target | undefined>
}

type Forwarders = ReadonlyMap<string, { lines: string[] }>

const STYLE_PRAGMAS = /^(?:v\d.*|strict|warnings|utf8|feature|experimental|integer|bytes|locale)$/

function pragmasOf({ loads, scan: { text } }: Source): string[] {
  const atMargin = loads.filter(
    ({ module, span }) => STYLE_PRAGMAS.test(module) && !/[ \t]/.test(text.charAt(span.start - 1)),
  )
  const statements = atMargin.map(({ span }) => text.slice(span.start, span.end))
  return [...new Set(statements.filter((statement) => /^use\b[^]*;$/.test(statement)))]
}

/** The byte-order mark, shebang and licence, then the package, its pragmas and its version. */
function headerOf({ old }: StubContext, successor: Target | undefined): string[] {
  const { text } = old.scan
  const lead = /^\ufeff?(?:#.*\r?\n|\r?\n)*/.exec(text)?.[0] ?? ''
  const declaration = old.package === 'main' ? [] : [`package ${old.package};`]
  const version = old.version && text.slice(old.version.start, old.version.end)
  const hasComputedVersion = successor && old.references.some((reference) => reference.name === '$VERSION')
  return [
    lead + [...declaration, ...pragmasOf(old)].join('\n'),
    version
      ? `our $VERSION = ${version};`
      : hasComputedVersion
        ? `our $VERSION = ${successor.file.package}->VERSION;`
        : '',
  ]
}

/** The old class becomes a subclass of the new one, whose objects in turn answer to the old name. */
function classLines(context: StubContext, { file }: Target): string[] {
  const { old } = context
  const usesFields = old.loads.some((load) => load.module === 'fields')
  const inheritance = `use ${usesFields ? 'base' : 'parent'} ${quote(file.package)};

sub ${file.package}::isa {
    my ($self, $class) = @_;
    return $self->${file.package}::SUPER::isa($class eq __PACKAGE__ ? ${quote(file.package)} : $class);
}`
  const importer = `sub import {
    splice @_, 0, 1, ${quote(file.package)} if $_[0] eq __PACKAGE__;
    goto &{ ${file.package}->can('import') || return };
}`
  // Callers read the lists too, as in `use Old @Old::EXPORT_OK`.
  const lists = ['@EXPORT', '@EXPORT_OK', '%EXPORT_TAGS']
    .filter((list) => delegatesImport(context) && old.lists.has(list) && file.lists.has(list))
    .map((list) => `our ${list} = ${qualify(file.package, list)};`)
  const inheritsImport =
    old.importer === 'none' &&
    old.loads.some((load) => load.how === 'parent') &&
    file.loads.some((load) => load.how === 'parent')
  return [
    old.isClass ? inheritance : '',
    delegatesImport(context) || (inheritsImport && file.lists.size > 0) ? importer : '',
    lists.join('\n'),
  ]
}

/** Puts the names back on the lists and in the tags where the old file had them. */
function exportLines(context: StubContext, names: readonly string[]): string {
  const { old, current } = context
  if (delegatesImport(context)) return ''
  const mentions = (variable: string): boolean => current?.references.some(({ name }) => name === variable) ?? false
  const lines = []
  const tags = []
  for (const [key, list] of old.lists) {
    const isWanted = (name: string): boolean => list.names.has(name) || (list.computed && key === '@EXPORT_OK')
    const isTag = key.startsWith(':')
    // A tag that the change drops comes back whole, with the names that never left.
    const staying = isTag && current && !current.lists.has(key) ? exportedNames(current.lists) : []
    const missing = [...new Set([...names, ...staying])].filter(
      (name) => isName(name) && isWanted(name) && !current?.lists.get(key)?.names.has(name),
    )
    if (missing.length === 0 && !(isTag && !current?.lists.has(key))) continue
    const tag = /^\w+$/.test(key.slice(1)) ? key.slice(1) : quote(key.slice(1))
    if (!isTag)
      lines.push(
        mentions(key)
          ? `push ${qualify(old.package, key)}, ${wordList(missing)};`
          : `our ${key} = ${wordList(missing)};`,
      )
    else if (mentions('%EXPORT_TAGS'))
      lines.push(`push @{ $${old.package}::EXPORT_TAGS{${tag}} }, ${wordList(missing)};`)
    else tags.push(`${tag} => [${wordList(missing)}]`)
  }
  if (tags.length > 0) lines.push(`our %EXPORT_TAGS = (${tags.join(', ')});`)
  const lacksImport = (current?.importer ?? 'none') === 'none' && (old.importer === 'exporter' || !current)
  return [...(lines.length > 0 && lacksImport ? ["use Exporter 'import';"] : []), ...lines].join('\n')
}

/** Exported names that no outline lists, since a wildcard brings them in or code makes them, still have to be passed on. */
async function unlistedForwards({ stub, before, after, old, current, successor }: StubContext): Promise<Forward[]> {
  const listed = new Set([...stubbedNames(stub), ...old.loads.flatMap((load) => load.imports)])
  const forwards = []
  for (const name of current ? [] : exportedNames(old.lists)) {
    if (listed.has(name) || old.declarations.has(name) || !isName(name)) continue
    const origin = (await trace(before, { path: stub.path, name }))[1]
    for (const to of [successor === undefined ? undefined : { path: successor, name }, origin]) {
      if (!to || (await trace(after, to)).length === 0) continue
      forwards.push({ name, to })
      break
    }
  }
  return forwards
}

function wholeProblem({ stub, old, current }: StubContext, successor: Target | undefined): string | undefined {
  const unsure = old.unsure ?? current?.unsure
  if (unsure) return `it could not be read with confidence: ${unsure}`
  if (current && current.package !== old.package && current.scan.tokens.length > 0)
    return 'it now holds another package'
  if (current) return undefined
  if (!isModuleFile(stub.path, old.package) && old.declarations.size === 0) return 'a script cannot be forwarded'
  if (old.loads.some((load) => /(?:^|::)Role(?:::Tiny)?$/.test(load.module) && load.how === 'use'))
    return 'a role cannot be forwarded'
  if (!successor) return undefined
  if (successor.file.package === old.package && isModuleFile(stub.path, old.package))
    return 'the package keeps its name, so only @INC decides which file loads'
  if (old.isClass && successor.file.declarations.has('isa')) return 'the class has an isa method of its own'
  return undefined
}

async function forwardBlocks(opened: OpenStub, forwarders: Forwarders): Promise<string[]> {
  const { stub, forwards, successor } = opened
  const blocks = []
  for (const path of [...targetsOf({ ...stub, forwards }), stub.path]) {
    const target = await opened.target(path)
    const written = forwards.flatMap(({ name, to }) => (to.path === path && forwarders.get(name)) || [])
    if (!target || (written.length === 0 && path !== successor)) continue
    blocks.push([...loadLines(opened, target), ...written.flatMap(({ lines }) => lines)].join('\n'))
  }
  return blocks
}

function keptBlocks(context: StubContext, kept: KeptCode<KeptPart>): string[] {
  const { old, current } = context
  if (kept.names.length === 0) return []
  const parts = [...new Set(kept.parts)]
  const loads = parts.filter((part) => typeof part === 'string')
  const declarations = parts.filter((part) => typeof part !== 'string')
  const present = new Set(pragmasOf(current ?? old))
  const pragmas = pragmasOf(old).filter((pragma) => !present.has(pragma) && !/^use v?\d/.test(pragma))
  return [
    [comment('Kept until its callers have moved on.'), ...pragmas, ...loads].join('\n'),
    ...declarations.sort((a, b) => a.span.start - b.span.start).map((each) => codeOf(context, each)),
  ]
}

async function successorIn({ successor, target }: Pick<OpenStub, 'successor' | 'target'>): Promise<Target | undefined> {
  return successor === undefined ? undefined : target(successor)
}

async function open(file: StubFile): Promise<OpenStub | Refused> {
  const { stub, oldText, currentText } = file
  const old = readSource(oldText, stub.path)
  const current = currentText === undefined ? undefined : readSource(currentText, stub.path)
  const context = { ...file, old, current, successor: current ? undefined : successorOf(stub) }
  const target = memoize((path) => targetAt(context, path))
  const reason = wholeProblem(context, await successorIn({ ...context, target }))
  if (reason) return { reason }
  return { ...context, target, forwards: [...stub.forwards, ...(await unlistedForwards(context))] }
}

async function render(opened: OpenStub, forwarders: Forwarders, kept: KeptCode<KeptPart>): Promise<string> {
  const { old, oldText, current } = opened
  const successor = await successorIn(opened)
  const isRenamed =
    successor && successor.file.package !== old.package && isModuleFile(successor.path, successor.file.package)
  const blocks = [
    ...(await forwardBlocks(opened, forwarders)),
    ...(isRenamed ? classLines(opened, successor) : []),
    ...keptBlocks(opened, kept),
  ]
  const exported = [...forwarders.keys(), ...kept.names].filter(
    (name) => isExported(old.lists, name) || old.declarations.get(name)?.calledAs !== 'method',
  )
  const code = [...blocks, exportLines(opened, exported)].filter(Boolean).join('\n\n')
  if (current) return replaceSpans(current.scan.text, code ? [appendToPackage(current, code)] : [])
  const [header = '', version = ''] = headerOf(opened, successor)
  return withLineEndsOf(oldText, [header, code, version, '1;\n'].filter(Boolean).join('\n\n'))
}

export const writeStub = stubWriter<OpenStub, { lines: string[] }, KeptPart>({
  open,
  forwards: (opened) => opened.forwards,
  async forward(opened, forward) {
    const target = await opened.target(forward.to.path)
    return target ? forwarderFor(opened, forward, target) : { reason: 'its new file cannot be read' }
  },
  copier: copierFor,
  render,
})
