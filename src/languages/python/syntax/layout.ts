import { fieldOf, type ParsedText, type Syntax } from '../../kit/syntax-tree.js'
import { lineStart, spanOf } from '../../spans.js'
import { append } from '../../../collections.js'
import type { Block, Layout } from '../../layout.js'
import { importBlock } from './import-blocks.js'
import { allReferences } from './layout-references.js'
import { callSignature, constructorSignature, memberOf, readMembers } from './members.js'
import { childrenOf, guardOf } from './nodes.js'
import { undecorate } from './signatures.js'
import type { Source } from './source.js'

/** Decorators that hand the function to no framework. */
const PLAIN_DECORATOR =
  /^@(?:\w+\.)*(?:\w*property|setter|staticmethod|classmethod|overload|\w*contextmanager|\w*cache|dataclass|final)\b/

const isImport = ({ type }: Syntax): boolean => /^(?:future_)?import_(?:from_)?statement$/.test(type)
const isDocstring = (node: Syntax): boolean =>
  node.type === 'expression_statement' && node.children[0]?.type === 'string'
const isHidden = (name: string): boolean => name.startsWith('_') && !/^(?:_|__\w+__|_[a-z]\w*_)$/.test(name)

class BlockReader {
  /** The names that each top-level statement binds, by its start. */
  readonly #bound = new Map<number, string[]>()

  constructor(
    private readonly text: string,
    private readonly source: Source,
    private readonly used: ReadonlySet<string>,
    private readonly inTest: boolean,
  ) {
    for (const [name, bindings] of source.bindings) {
      for (const start of new Set(bindings.map(({ statement }) => statement.start))) append(this.#bound, start, name)
    }
  }

  /** `owner` is the class whose body it is. */
  blocksIn(body: Syntax | undefined, owner?: Syntax): Block[] {
    return childrenOf(body).map((node, index) => {
      const plain: Block = { kind: 'statement', name: '', declares: [], ...spanOf(node) }
      if (index === 0 && isDocstring(node)) return { ...plain, kind: 'preamble' }
      if (node.type.endsWith('_definition')) return this.#definition(node, plain, owner)
      if (!owner) return this.#statement(node, plain)
      const { name, signature } = memberOf(node) ?? {}
      return name ? { ...plain, kind: 'member', name, signature, isPrivate: isHidden(name) } : plain
    })
  }

  #definition(node: Syntax, plain: Block, owner: Syntax | undefined): Block {
    const { definition, decorators } = undecorate(node)
    const name = fieldOf(definition, 'name')?.text ?? ''
    const block: Block = {
      ...plain,
      kind: owner ? 'member' : 'definition',
      name,
      declares: owner ? [] : [name],
      isPrivate: this.#isPrivate(name) && decorators.every((decorator) => PLAIN_DECORATOR.test(decorator)),
    }
    if (definition.type === 'function_definition') {
      const isTest = this.inTest && name.startsWith('test') && !decorators.some((text) => /\bfixture\b/.test(text))
      return {
        ...block,
        kind: isTest ? 'test' : block.kind,
        signature: owner ? memberOf(node)?.signature : callSignature(node, false),
      }
    }
    const children = this.#indented(definition, 'body') && this.blocksIn(fieldOf(definition, 'body'), definition)
    const isSuite = children?.some(({ kind }) => kind === 'test' || kind === 'suite')
    return { ...block, kind: isSuite ? 'suite' : block.kind, signature: constructorSignature(definition), children }
  }

  /** The statements of a body, unless they stand on the line of its heading. */
  #indented(node: Syntax, field: string): readonly Syntax[] | undefined {
    const statements = childrenOf(fieldOf(node, field))
    const start = statements[0]?.start
    return start === undefined || this.text.slice(lineStart(this.text, start), start).trim() ? undefined : statements
  }

  #statement(node: Syntax, plain: Block): Block {
    if (isImport(node)) return importBlock(node, this.used)
    const isGuard = node.type === 'if_statement' && guardOf(node) === 'typing' && !fieldOf(node, 'alternative')
    const guarded = isGuard ? this.#indented(node, 'consequence') : undefined
    if (guarded?.every(isImport)) {
      const children = guarded.map((statement) => importBlock(statement, this.used))
      return { ...plain, kind: 'suite', name: 'if TYPE_CHECKING', children }
    }
    const imported = this.source.imports
      .filter(({ scope, name, span }) => !scope && name !== '*' && plain.start <= span.start && span.start < plain.end)
      .map(({ local }) => local)
    const declares = [...new Set([...(this.#bound.get(plain.start) ?? []), ...imported])]
    const inner = node.type === 'expression_statement' ? node.children[0] : node
    if (inner?.type === 'augmented_assignment') return plain
    const [name] = declares
    if (name === undefined || (inner?.type !== 'assignment' && node.type !== 'type_alias_statement'))
      return { ...plain, declares }
    const value = fieldOf(inner, 'right')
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

/** `source` is what was read in full from the text. */
export function readLayout(parsed: ParsedText, source: Source, inTest: boolean): Layout {
  const { text } = source.syntax
  const references = allReferences(parsed, source, inTest)
  const reader = new BlockReader(text, source, new Set(references.map(({ name }) => name)), inTest)
  return { blocks: reader.blocksIn(parsed.root), references, members: readMembers(parsed) }
}
