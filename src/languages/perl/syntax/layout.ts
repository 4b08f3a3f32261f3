import { groupBy } from '../../../collections.js'
import type { Block, Layout, MemberMention, Reference, Signature } from '../../layout.js'
import type { Span } from '../../spans.js'
import { declaredVariables, type Declaration } from './declarations.js'
import { isExported } from './exports.js'
import { isTest } from './file-kinds.js'
import { importBlock } from './import-blocks.js'
import { isPragma } from './loads.js'
import { endOfLine } from './quotes.js'
import { keyOf, readSource, type Source } from './source.js'
import { extentOf, shadowsIn, statementsIn, type Statement } from './statements.js'
import { listBetween, literalsAt, sigilOf, withoutSigil } from './tokens.js'

/** Pragmas that shape a class, where others set how the file is read. */
const CLASS_PRAGMAS = /^(?:parent|base|fields|overload|Mojo::Base)$/
const FIXED_PLAN = /^(?:use|plan)\b[^;]*\btests\b|^(?:plan|done_testing)\s*\(?\s*[\d$@]/

const within = (span: Span, offset: number): boolean => span.start <= offset && offset < span.end

/** The names in the lists that Exporter reads. */
function exportedIn({ scan }: Source, { from, to }: Statement): Reference[] {
  if (!scan.tokens.slice(from, from + 3).some(({ text }) => /^[$@%](?:\w+::)*EXPORT/.test(text))) return []
  return listBetween(scan, from, to).items.map(({ text, start }) => ({ name: text.replace(/^&/, ''), start }))
}

function referencesOf(source: Source, statements: readonly Statement[]): Reference[] {
  const { scan, packages, declared } = source
  const shadows = groupBy(shadowsIn(scan), ({ name }) => name)
  const own = new Set(declared.map(({ name }) => name))
  const inCode = source.allReferences.flatMap(({ kind, name, qualifier, quoted, start }): Reference | [] => {
    if (qualifier && !packages.includes(qualifier.package)) {
      return { name: qualifier.package, selected: name || undefined, start: qualifier.start }
    }
    if (kind !== 'name') return own.has(name) ? { name, start } : []
    if (!qualifier && shadows.get(name)?.some((span) => within(span, start))) return []
    const line = (): string => scan.text.slice(scan.text.lastIndexOf('\n', start) + 1, endOfLine(scan.text, start))
    // A string calls a sub only inside `@{[ ]}` or `${\ }`, and a substitution only with the flag `e`.
    const isProse =
      quoted && !qualifier && !sigilOf(name) && !/[@$]\{\s*[[\\]|\W[gimsx]*e[gimsxer]*\s*(?:[;)]|if|for)/.test(line())
    return isProse ? [] : { name, start }
  })
  return [...inCode, ...statements.flatMap((statement) => exportedIn(source, statement))].sort(
    (a, b) => a.start - b.start,
  )
}

function signatureOf(
  { kind, signature, prototype = '', calledAs, span, bodyStart }: Declaration,
  text: string,
): Signature | undefined {
  if (bodyStart === undefined || kind !== 'function') return undefined
  const code = text.slice(span.start, span.end)
  const variables = signature.match(/[$@%]\w+/g) ?? []
  const parameters = variables.slice(calledAs === 'method' ? 1 : 0).map((variable) => {
    const fallback = String.raw`[$]${variable.slice(1)}\s*(?:(?://|\|\|)=|=\s*shift\s*(?://|\|\|))`
    const inHead = new RegExp(String.raw`[$]${variable.slice(1)}\s*=`).test(text.slice(span.start, bodyStart))
    if (!variable.startsWith('$')) return { types: [], optional: true, takesRest: true }
    return { types: [], optional: inHead || new RegExp(fallback).test(code) }
  })
  return { parameters, result: prototype }
}

function membersOf({ scan, declared }: Source): MemberMention[] {
  const { tokens, text } = scan
  const members = declared
    .filter(({ package: owner, bodyStart }) => owner !== 'main' && bodyStart !== undefined)
    .map((sub): MemberMention => ({ name: sub.name, role: 'declares', signature: signatureOf(sub, text), ...sub.span }))
  for (const [at, token] of tokens.entries()) {
    const [key] = tokens[at + 1]?.text === '=>' ? (literalsAt(scan, at) ?? []) : []
    if (!key) continue
    let next = at + 2
    const isOver = (): boolean => tokens[next]?.kind === 'close' || /^(?:[,;]|=>|)$/.test(tokens[next]?.text ?? '')
    while (!isOver()) next = (tokens[next]?.partner ?? next) + 1
    members.push({ name: key.text, role: 'supplies', start: token.start, end: tokens[next - 1]?.end ?? token.end })
  }
  return members.sort((a, b) => a.start - b.start)
}

interface Context {
  source: Source
  used: ReadonlySet<string>
  /** Subtests can come and go without a change to the rest of the file. */
  hasFreeSubtests: boolean
}

function blockOf(statement: Statement, isLast: boolean, { source, used, hasFreeSubtests }: Context): Block {
  const { scan } = source
  const { from, isCompound } = statement
  const extent = extentOf(scan, statement)
  const code = scan.text.slice(extent.start, extent.end)
  const keyword = scan.tokens[from]?.text ?? ''
  const declared = source.declared.filter(({ span }) => within(extent, span.start))
  const lexicals = keyword === 'my' || keyword === 'state' ? declaredVariables({ tokens: scan.tokens, at: from }) : []
  const declares = [...new Set([...declared.map(({ name }) => name), ...lexicals])]
  const plain: Block = { kind: 'statement', name: '', declares, ...extent }

  const [first] = declared
  if (declares.length > 0 && (keyword === 'sub' || !isCompound)) {
    const isPrivate = declares.every((name) => withoutSigil(name).startsWith('_') && !isExported(source.lists, name))
    const name = first && lexicals.length === 0 ? keyOf(first, source.package) : (declares[0] ?? '')
    return {
      ...plain,
      kind: 'definition',
      name,
      isPrivate,
      signature: first && keyword === 'sub' ? signatureOf(first, scan.text) : undefined,
    }
  }
  if (/^package\b[^{]*;$|^done_testing\b[\s()]*;?$/.test(code) || (isLast && /^1\s*;?$/.test(code)))
    return { ...plain, kind: 'preamble' }

  const load = /^(?:use|no|require)$/.test(keyword) && source.loads.find(({ span }) => span.start === extent.start)
  if (load && !CLASS_PRAGMAS.test(load.module) && (keyword === 'use' || load.plain || isPragma(load.module))) {
    return isPragma(load.module) ? { ...plain, kind: 'preamble' } : importBlock(plain, load, code, used)
  }
  if (keyword !== 'subtest' || !hasFreeSubtests) return plain
  const at = from + (scan.tokens[from + 1]?.text === '(' ? 2 : 1)
  return { ...plain, kind: 'test', name: literalsAt(scan, at)?.[0]?.text ?? scan.tokens[at]?.text ?? '' }
}

/** From `__END__` or `__DATA__` on. */
function dataOf({ text, comments }: Source['scan'], codeEnd: number): Span | undefined {
  const markers = [...text.slice(codeEnd).matchAll(/__(?:END|DATA)__/g)].map(({ index }) => codeEnd + index)
  const start = markers.find((offset) => !comments.some((comment) => within(comment, offset)))
  return start === undefined ? undefined : { start, end: text.trimEnd().length }
}

export function readLayout(text: string, path: string): Layout | undefined {
  const source = readSource(text, path)
  if (source.unsure) return undefined
  const { scan } = source
  const statements = statementsIn(scan.tokens, 0, scan.tokens.length)
  const references = referencesOf(source, statements)
  const hasFixedPlan = statements.some(({ from, to }) =>
    FIXED_PLAN.test(text.slice(scan.tokens[from]?.start, scan.tokens[to - 1]?.end)),
  )
  const context = {
    source,
    used: new Set(references.map(({ name }) => name)),
    hasFreeSubtests: isTest(path) && !hasFixedPlan,
  }

  const blocks: Block[] = []
  for (const statement of statements) {
    const block = blockOf(statement, statement === statements.at(-1), context)
    const previous = blocks.at(-1)
    // A statement may stand between a heredoc's opening and its body.
    if (previous && block.start < previous.end) {
      const declares = [...previous.declares, ...block.declares]
      blocks[blocks.length - 1] = {
        kind: 'statement',
        name: '',
        declares,
        start: previous.start,
        end: Math.max(previous.end, block.end),
      }
    } else blocks.push(block)
  }
  const data = dataOf(scan, blocks.at(-1)?.end ?? 0)
  if (data) blocks.push({ kind: 'preamble', name: '', declares: [], ...data })
  return {
    blocks,
    references,
    members: membersOf(source),
  }
}
