import type { Node } from 'oxc-parser'
import type { Block, Layout } from '../../layout.js'
import { firstEndingAfter, mergeSpans, textOf, type Span } from '../../spans.js'
import { isDeclaration, isTest } from './file-kinds.js'
import { isScript, withSource, type Source } from './facts.js'
import { importBlock } from './import-blocks.js'
import type { Link } from './links.js'
import { keyName, readMembers } from './members.js'
import { isFunction, withoutExport } from './nodes.js'
import { readReferences, type FileReferences, type OuterScopes } from './references.js'
import { declaredBy } from './scopes.js'
import { Shapes } from './shapes.js'
import { Signatures } from './signatures.js'
import { testCallOf } from './test-calls.js'

/** A layout without the references that depend on the project's settings. */
export type FileLayout = Layout & FileReferences

function decoratorsOf(node: Node): Node[] {
  return ('decorators' in node && node.decorators) || []
}

/** Decorators may stand before `export`, and so outside the statement. */
function extentOf(statement: Node): Span {
  const [first = statement] = decoratorsOf(withoutExport(statement))
  return { start: Math.min(first.start, statement.start), end: statement.end }
}

/** Whether `strictPropertyInitialization` concerns the member. */
function needsValue(node: Node): boolean {
  if (node.type !== 'PropertyDefinition' || !node.typeAnnotation) return false
  return ![node.value, node.optional, node.definite, node.static, node.declare].some(Boolean)
}

function topLevelFunctions(body: readonly Node[]): Map<string, Node> {
  const functions = new Map<string, Node>()
  for (const statement of body) {
    const node = withoutExport(statement)
    const value = node.type === 'VariableDeclaration' ? node.declarations[0]?.init : node
    const [id] = declaredBy(statement)
    if (id && value && isFunction(value)) functions.set(id.name, value)
  }
  return functions
}

class BlockReader {
  readonly scopes: OuterScopes = { bodies: new Set(), imports: new Set() }
  readonly #links: Map<Node | undefined, Link>

  constructor(
    private readonly source: Source,
    private readonly path: string,
    private readonly signatures: Signatures,
  ) {
    this.#links = new Map(source.links.map((link) => [link.statement, link]))
  }

  blocksIn(body: Node & { body: Node[] }): Block[] {
    this.scopes.bodies.add(body)
    const statements = body.body.filter(({ type }) => type !== 'EmptyStatement')
    return statements.map((statement) => this.#block(statement, body.type === 'Program'))
  }

  #block(statement: Node, isTopLevel: boolean): Block {
    const { text } = this.source
    const plain: Block = { kind: 'statement', name: '', declares: [], ...extentOf(statement) }
    if ('directive' in statement && typeof statement.directive === 'string') return { ...plain, kind: 'preamble' }

    const link = isTopLevel ? this.#links.get(statement) : undefined
    const imported = link && importBlock(statement, link, text)
    if (imported) {
      this.scopes.imports.add(statement)
      return imported
    }

    const test = isTest(this.path) ? testCallOf(statement, text) : undefined
    if (test?.body?.body.length)
      return { ...plain, kind: 'suite', name: test.title, children: this.blocksIn(test.body) }
    if (test) return { ...plain, kind: 'test', name: test.title }

    const node = withoutExport(statement)
    const isDefault = statement.type === 'ExportDefaultDeclaration'
    // The name of a function or class expression is not bound in the file.
    const names = node.type.endsWith('Expression') ? [] : declaredBy(statement).map(({ name }) => name)
    const declares = isDefault && names.length === 0 ? ['default'] : [...new Set(names)]
    if (declares.length === 0) return plain
    return {
      ...plain,
      kind: 'definition',
      name: declares[0] ?? '',
      declares,
      isPrivate: !isTopLevel || (node === statement && decoratorsOf(node).length === 0 && this.#hasOwnScope()),
      signature: this.signatures.of(node),
      alternatives: this.signatures.alternativesOf(node),
      children: node.type === 'ClassDeclaration' ? node.body.body.map((member) => this.#member(member)) : undefined,
    }
  }

  /** A name that a later statement exports is private too: without that statement it would be unused. */
  #hasOwnScope(): boolean {
    return !isScript(this.source) && !isDeclaration(this.path)
  }

  #member(node: Node): Block {
    const extent = extentOf(node)
    if (!('key' in node) || !('computed' in node)) return { kind: 'statement', name: '', declares: [], ...extent }
    const name = keyName(node.key, node.computed) ?? `[${textOf(this.source.text, node.key)}]`
    const isHidden = name.startsWith('#') || ('accessibility' in node && node.accessibility === 'private')
    const isPrivate = isHidden && name !== 'constructor' && decoratorsOf(node).length === 0
    const setBy = needsValue(node) ? 'constructor' : undefined
    return { kind: 'member', name, declares: [], ...extent, isPrivate, setBy, signature: this.signatures.of(node) }
  }
}

function layoutOf(source: Source, path: string): FileLayout | undefined {
  const { text, program, error, inert } = source
  if (error) return undefined
  const signatures = new Signatures(new Shapes(text, mergeSpans(inert)), topLevelFunctions(program.body))
  const reader = new BlockReader(source, path, signatures)
  const blocks = reader.blocksIn(program)
  for (const { name, span } of source.exports) {
    const block = blocks[firstEndingAfter(blocks, span.start)]
    if (block && block.start <= span.start) (block.exports ??= []).push(name)
  }
  const shebang = /^\ufeff?#!.*/.exec(text)
  if (shebang) blocks.unshift({ kind: 'preamble', name: '', declares: [], start: 0, end: shebang[0].length })
  return { blocks, members: readMembers(program, signatures), ...readReferences(source, path, reader.scopes) }
}

export function readLayout(text: string, path: string): FileLayout | undefined {
  return withSource(text, path, layoutOf)
}
