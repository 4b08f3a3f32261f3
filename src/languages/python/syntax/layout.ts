import type { Node } from 'web-tree-sitter'
import { append } from '../../../collections.js'
import type { Block, Layout } from '../../layout.js'
import { importBlock } from './import-blocks.js'
import { allReferences } from './layout-references.js'
import { callSignature, constructorSignature, memberOf, readMembers } from './members.js'
import { childrenOf, guardOf, spanOf } from './nodes.js'
import { undecorate } from './signatures.js'
import type { Source } from './source.js'

/** Decorators that hand the function to no framework. */
const PLAIN_DECORATOR =
  /^@(?:\w+\.)*(?:\w*property|setter|staticmethod|classmethod|overload|\w*contextmanager|\w*cache|dataclass|final)\b/

const isImport = ({ type }: Node): boolean => /^(?:future_)?import_(?:from_)?statement$/.test(type)
const isDocstring = (node: Node): boolean =>
  node.type === 'expression_statement' && node.firstNamedChild?.type === 'string'
const isHidden = (name: string): boolean => name.startsWith('_') && !/^(?:_|__\w+__|_[a-z]\w*_)$/.test(name)

class BlockReader {
  /** The names that each top-level statement binds, by its start. */
  readonly #bound = new Map<number, string[]>()

  constructor(
    private readonly source: Source,
    private readonly used: ReadonlySet<string>,
    private readonly inTest: boolean,
  ) {
    for (const [name, bindings] of source.bindings) {
      for (const start of new Set(bindings.map(({ statement }) => statement.start))) append(this.#bound, start, name)
    }
  }

  /** `owner` is the class whose body it is. */
  blocksIn(body: Node | null, owner?: Node): Block[] {
    return childrenOf(body).map((node, index) => {
      const plain: Block = { kind: 'statement', name: '', declares: [], ...spanOf(node) }
      if (index === 0 && isDocstring(node)) return { ...plain, kind: 'preamble' }
      if (node.type.endsWith('_definition')) return this.#definition(node, plain, owner)
      if (!owner) return this.#statement(node, plain)
      const { name, signature } = memberOf(node, owner) ?? {}
      return name ? { ...plain, kind: 'member', name, signature, isPrivate: isHidden(name) } : plain
    })
  }

  #definition(node: Node, plain: Block, owner: Node | undefined): Block {
    const { definition, decorators } = undecorate(node)
    const name = definition.childForFieldName('name')?.text ?? ''
    const block: Block = {
      ...plain,
      kind: owner ? 'member' : 'definition',
      name,
      declares: owner ? [] : [name],
      isPrivate: this.#isPrivate(name) && decorators.every((decorator) => PLAIN_DECORATOR.test(decorator)),
    }
    if (definition.type === 'function_definition') {
      const isTest = this.inTest && name.startsWith('test') && !decorators.some((text) => /\bfixture\b/.test(text))
      return { ...block, kind: isTest ? 'test' : block.kind, signature: callSignature(node, owner !== undefined) }
    }
    const children =
      this.#indented(definition, 'body') && this.blocksIn(definition.childForFieldName('body'), definition)
    const isSuite = children?.some(({ kind }) => kind === 'test' || kind === 'suite')
    return { ...block, kind: isSuite ? 'suite' : block.kind, signature: constructorSignature(definition), children }
  }

  /** The statements of a body, unless they stand on the line of its heading. */
  #indented(node: Node, field: string): Node[] | undefined {
    const statements = childrenOf(node.childForFieldName(field))
    const colon = node.children.findLast(({ type }) => type === ':')
    return statements[0]?.startPosition.row === colon?.startPosition.row ? undefined : statements
  }

  #statement(node: Node, plain: Block): Block {
    if (isImport(node)) return importBlock(node, this.used)
    const isGuard = node.type === 'if_statement' && guardOf(node) === 'typing' && !node.childForFieldName('alternative')
    const guarded = isGuard ? this.#indented(node, 'consequence') : undefined
    if (guarded?.every(isImport)) {
      const children = guarded.map((statement) => importBlock(statement, this.used))
      return { ...plain, kind: 'suite', name: 'if TYPE_CHECKING', children }
    }
    const imported = this.source.imports
      .filter(({ scope, name, span }) => !scope && name !== '*' && plain.start <= span.start && span.start < plain.end)
      .map(({ local }) => local)
    const declares = [...new Set([...(this.#bound.get(plain.start) ?? []), ...imported])]
    const inner = node.type === 'expression_statement' ? node.firstNamedChild : node
    if (inner?.type === 'augmented_assignment') return plain
    const [name] = declares
    if (name === undefined || (inner?.type !== 'assignment' && node.type !== 'type_alias_statement'))
      return { ...plain, declares }
    const value = inner?.childForFieldName('right')
    const signature = value?.type === 'lambda' ? callSignature(value, false) : undefined
    return {
      ...plain,
      kind: 'definition',
      name,
      declares,
      signature,
      isPrivate: declares.every((own) => this.#isPrivate(own)),
    }
  }

  #isPrivate(name: string): boolean {
    return isHidden(name) && !this.source.exportList?.names.includes(name)
  }
}

/** `source` is what was read in full from `root`. */
export function readLayout(root: Node, source: Source, inTest: boolean): Layout | undefined {
  if (source.unsure) return undefined
  const references = allReferences(root, source, inTest)
  const reader = new BlockReader(source, new Set(references.map(({ name }) => name)), inTest)
  return { blocks: reader.blocksIn(root), references, members: readMembers(root) }
}
