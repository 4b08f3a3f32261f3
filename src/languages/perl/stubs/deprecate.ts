import { targetsOf } from '../../kit/stub-index.js'
import type { Forward, Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, withLineEndsOf, type Replacement } from '../../spans.js'
import { definitionOf } from '../resolution/trace.js'
import { isExported } from '../syntax/exports.js'
import { readSource, summarise, type Source } from '../syntax/source.js'
import { sigilOf } from '../syntax/tokens.js'
import { fullName, titleOf } from './forwarders.js'
import { appendToPackage, forwardingSub, quote, wordList } from './render.js'

function notice(old: string, places: readonly string[]): string {
  return quote(
    `${old} is deprecated${places.length > 0 ? `: use ${places.join(' or ')} instead` : ' and will be removed'}`,
  )
}

export function carpOnce(name: string, message: string): string {
  return `Carp::carp(${message}) unless our $${name.replaceAll('::', '_')}_warned++;`
}

/** A file is loaded once, and every use of a whole stub begins with loading it. */
async function warnOnLoad(stub: Stub, tree: SourceTree, source: Source): Promise<string[]> {
  const places = await Promise.all(
    targetsOf(stub).map(async (path) => {
      const file = await tree.analyse(path, summarise)
      return file ? titleOf(path, file) : path
    }),
  )
  const warning = `Carp::carp(${notice(titleOf(stub.path, source), places)});`
  if (source.scan.text.includes(warning)) return []
  if (!source.isClass) return [warning]
  return [
    `{\n    local @Carp::Internal{qw(base parent)} = (1, 1);    # name the subclass as the caller\n    ${warning}\n}`,
  ]
}

/** Exporter tells a module when one of these names is imported: the only hook that a variable has. */
function warnOnImport(source: Source, notices: Map<string, string>): string[] {
  const hasHook =
    source.declarations.has('export_fail') || source.references.some(({ name }) => name === '@EXPORT_FAIL')
  if (notices.size === 0 || hasHook) return []
  const entries = [...notices].map(([name, message]) => `        ${quote(name)} => ${message},`)
  return [
    `our @EXPORT_FAIL = ${wordList([...notices.keys()])};

sub export_fail {
    my (undef, @names) = @_;
    my %notice = (
${entries.join('\n')}
    );
    our %warned;
    Carp::carp($notice{$_}) for grep { !$warned{$_}++ } map { /^&?(.*)/ } @names;
    return;
}`,
  ]
}

async function warnOnUse(stub: Stub, tree: SourceTree, source: Source, edits: Replacement[]): Promise<string[]> {
  const { text } = source.scan
  const onImport = new Map<string, string>()
  const names: { name: string; to?: Forward['to'] }[] = [...stub.forwards, ...stub.kept.map((name) => ({ name }))]
  for (const { name, to } of names) {
    const target = to && (await tree.analyse(to.path, summarise))
    const destination = target && fullName(target, to.name)
    const message = notice(fullName(source, name), destination ? [destination] : [])
    const declaration = source.declarations.get(name)
    if (text.includes(message)) continue
    if (declaration?.bodyStart !== undefined) {
      const at = declaration.bodyStart
      edits.push({ start: at, end: at, text: withLineEndsOf(text, `\n    ${carpOnce(name, message)}`) })
    } else if (declaration?.target && to && destination && !sigilOf(name)) {
      const like = await definitionOf(tree, to)
      const code = forwardingSub(name, destination, like, source.signatures, [carpOnce(name, message)])
      edits.push({ ...declaration.span, text: withLineEndsOf(text, code) })
    } else if (isExported(source.lists, name)) onImport.set(name, message)
  }
  return warnOnImport(source, onImport)
}

export async function deprecate(stub: Stub, tree: SourceTree): Promise<string> {
  const text = (await tree.read(stub.path)) ?? ''
  const source = readSource(text, stub.path)
  if (source.unsure) return text
  const edits: Replacement[] = []
  const blocks = await (stub.whole ? warnOnLoad(stub, tree, source) : warnOnUse(stub, tree, source, edits))
  if (edits.length === 0 && blocks.length === 0) return text
  if (!source.loads.some((load) => load.module === 'Carp' && load.how === 'use')) blocks.unshift('use Carp ();')
  if (blocks.length > 0) edits.push(appendToPackage(source, blocks.join('\n\n')))
  return replaceSpans(text, edits)
}
