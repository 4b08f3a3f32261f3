import { isRefused } from '../../kit/kept-code.js'
import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, textOf, withLineEndsOf, type Replacement } from '../../spans.js'
import { placeOf } from '../project.js'
import { cratesOf, type Module } from '../resolution/crates.js'
import { boundIn, endOf, follow, lookUp, pathsIn, type Step } from '../resolution/names.js'
import { usageIn } from '../resolution/usage.js'
import { conditionsOf, hasAttribute, type Item } from '../syntax/items.js'
import { spellPlace } from './paths.js'
import { writeWrapper } from './wrapper.js'

/** A definition that does what the forwarder does. There is none for a trait, enum, static, or tuple or generic struct. */
function definitionFor({ name, visibility, target }: Item, { item, module: { file } }: Step): string[] | undefined {
  const path = target.join('::')
  const lead = (keyword: string): string => `${visibility} ${keyword} ${name}`.trimStart()
  const heading = file.text.slice(item.codeStart, item.bodyStart ?? item.end)
  if (item.kind === 'function') {
    const qualifier = path.slice(0, path.lastIndexOf('::') + 2)
    const lines = writeWrapper({ item, text: file.text, name, visibility, qualifier, margin: '' })
    return isRefused(lines) || target.at(-1) !== item.name ? undefined : lines
  }
  if (item.kind === 'constant') return [`${lead('const')}${heading.slice(heading.indexOf(': ')).trimEnd()} ${path};`]
  const isAlias = item.kind === 'type' || (item.kind === 'struct' && item.children.length > 0)
  return isAlias && !heading.includes(`${item.name}<`) ? [`${lead('type')} = ${path};`] : undefined
}

/** What the stub's module must import to spell the definition's signature. Missing where it cannot. */
async function importsFor(tree: SourceTree, host: Module, { item, module }: Step): Promise<string[] | undefined> {
  const top = module.crate.files.get(module.file.path) as Module
  const inHeading = pathsIn(top).filter(({ use }) => item.codeStart <= use.start && use.start < (item.bodyStart ?? 0))
  const imports: string[] = []
  for (const { name } of item.kind === 'function' || item.kind === 'constant'
    ? inHeading.flatMap(({ use }) => use.segments.slice(0, 1))
    : []) {
    const [[theirs], [ours]] = [lookUp(module, name), lookUp(host, name)]
    if (/^(?:self|super)$/.test(name) || (!theirs && module.crate !== host.crate && /^(?!std$|core$)[a-z]/.test(name)))
      return undefined
    if (String(theirs?.outside) === String(ours?.outside) && endOf(theirs)?.item === endOf(ours)?.item) continue
    const end = endOf(theirs)
    const spelling = end && !theirs?.module ? await spellPlace(tree, host, placeOf(end), () => false) : undefined
    const isReachable = module.crate === host.crate || theirs?.outside?.[0] === 'std'
    const segments = spelling && !isRefused(spelling) ? spelling.segments : isReachable ? theirs?.outside : undefined
    if (ours || segments?.at(-1) !== name) return undefined
    imports.push(`use ${segments.join('::')};`)
  }
  return imports
}

/** The compiler ignores `#[deprecated]` on a `use`, so a forwarder becomes a definition where one can stand in. */
export async function deprecate(stub: Stub, tree: SourceTree): Promise<string> {
  const host = await cratesOf(tree).moduleAt(stub.path)
  if (!host) return (await tree.read(stub.path)) ?? ''
  const { text } = host.file
  const [edits, imported] = [[] as Replacement[], new Set<string>()]
  for (const { name } of stub.forwards) {
    const leaf = boundIn(host.body, name).find((item) => item.kind === 'import' && hasAttribute(item, /unused_imports/))
    const statement = leaf?.parent
    if (!leaf || !statement || textOf(text, statement).startsWith('///')) continue
    const note = `${['crate', ...host.names, name].join('::')} will be removed; use ${leaf.target.join('::')} instead.`
    const end = endOf(follow(host, leaf)[0])
    // A definition is a second item, which would clash where globs bring in both, and would warn its own file.
    const isRisky = (usageIn(host.crate).get(leaf) ?? []).some(
      ({ module, routes }) =>
        module.file === host.file || routes.some(({ chain }) => chain.some(({ item }) => item.name === '*')),
    )
    const definition = end && !isRisky ? definitionFor(leaf, end) : undefined
    const imports = end && definition && (await importsFor(tree, host, end))
    const needed = imports?.filter((line) => !imported.has(line) && imported.add(line)) ?? []
    const attributes = [...conditionsOf(leaf), '#[allow(dead_code, deprecated)]', `#[deprecated = "${note}"]`]
    const lines =
      imports && definition
        ? ['#[doc(hidden)]', ...attributes, ...definition]
        : [`/// Deprecated: ${note}`, textOf(text, statement)]
    const code = [...lines, ...needed.flatMap((line) => ['', ...conditionsOf(leaf), line])].join('\n')
    edits.push({ start: statement.start, end: statement.end, text: withLineEndsOf(text, code) })
  }
  return replaceSpans(text, edits)
}
