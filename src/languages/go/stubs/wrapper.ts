import { freeName } from '../../kit/fresh-names.js'
import type { Refused } from '../../kit/kept-code.js'
import { folderOf } from '../../source-tree.js'
import { replaceSpans, textOf, type Replacement, type Span } from '../../spans.js'
import { isQualified, type Binding } from '../resolution/bindings.js'
import type { Declared } from '../resolution/file-set.js'
import { isExported, qualify } from '../syntax/names.js'
import { fieldOf, fieldsOf, type Syntax } from '../../kit/syntax-tree.js'
import { loadParser } from '../syntax/nodes.js'
import { excerptOf } from './excerpt.js'
import type { Importable } from './import-names.js'
import { importFor, type StubContext } from './context.js'

/** A name in the new signature, and the package to find it in; none where that is the stub's own. */
interface Mention extends Span {
  name: string
  from: Importable | undefined
}

/** The new declaration of a function or generic type, ready to be spelt as the stub's file must spell it. */
export interface Header {
  text: string
  node: Syntax
  mentions: Mention[]
  /** It looks at its own caller, and would find the wrapper there. */
  seesCaller: boolean
}

async function mentionOf(context: StubContext, binding: Binding): Promise<Mention | Refused> {
  const { reference, name, via, found } = binding
  const end = isQualified(binding) ? reference.end : reference.start + name.length
  const mention = { start: reference.start, end, name }
  const home = found[0]?.file
  if (home && folderOf(home.path) === context.folder) return { ...mention, from: undefined }
  if (!isExported(name)) return { reason: `its signature names ${name}, which is not exported` }
  if (home) {
    const from = await importFor(context, home)
    return 'reason' in from ? from : { ...mention, from }
  }
  if (!via || via.name === '.') return { reason: `its signature names ${name}, which cannot be found` }
  return { ...mention, from: { path: via.spec.path, name: via.name } }
}

export async function readHeader(context: StubContext, { file, declaration }: Declared): Promise<Header | Refused> {
  const home = await context.after.file(file.path)
  if (!home) return { reason: 'its new declaration does not parse' }
  const code = textOf(home.text, declaration.span)
  const isFunction = declaration.kind === 'function'
  const excerpt = await excerptOf(context.after, home, isFunction ? code : code.replace(/^(?:type\b)?/, 'type '))
  const last = (await loadParser())(excerpt.text).unpack().root.children.at(-1)
  const node = isFunction ? last : last?.children[0]
  if (!node || excerpt.file.unsure) return { reason: 'its new declaration does not parse' }

  const end = fieldOf(node, isFunction ? 'body' : 'type')?.start ?? node.end
  const mentions: Mention[] = []
  for (const binding of excerpt.bindings) {
    if (binding.reference.start >= end) break
    const mention = await mentionOf(context, binding)
    if ('reason' in mention) return mention
    mentions.push(mention)
  }
  const seesCaller = excerpt.file.references.some(
    ({ name, selected }) => name === 'runtime' && selected?.startsWith('Caller'),
  )
  return {
    text: excerpt.text,
    node,
    mentions,
    seesCaller: seesCaller || recoversForCaller(fieldOf(node, 'body'), excerpt.text),
  }
}

/** `recover` works only in the very function that was deferred. */
export function recoversForCaller(node: Syntax | undefined, text: string): boolean {
  if (!node || node.type === 'func_literal') return false
  if (node.type === 'identifier') return textOf(text, node) === 'recover'
  return node.children.some((child) => recoversForCaller(child, text))
}

/** Spells the parts of a header in the stub's file, adding the imports that they need. */
export class HeaderWriter {
  private readonly edits: Replacement[]
  /** The words that a parameter must not hide. */
  private readonly words = new Set<string>()

  constructor(
    context: StubContext,
    private readonly header: Header,
  ) {
    this.edits = header.mentions.map(({ start, end, name, from }) => {
      return { start, end, text: qualify(from && context.names.nameFor(from), name) }
    })
  }

  /** `[K comparable, V any]` and `[K, V]`, or nothing. */
  typeParameters(): { declared: string; passed: string } {
    const parameters = fieldOf(this.header.node, 'type_parameters')?.children ?? []
    if (parameters.length === 0) return { declared: '', passed: '' }
    const names = parameters.map((parameter) => this.namesOf(parameter).join(', '))
    const declared = parameters.map((parameter, index) => `${names[index]} ${this.typeOf(parameter)}`)
    return { declared: `[${declared.join(', ')}]`, passed: `[${names.join(', ')}]` }
  }

  /** A function of the given name that passes its arguments on to `target`. */
  wrapper(name: string, target: string): string {
    const { node } = this.header
    const parameters = fieldOf(node, 'parameters')?.children ?? []
    const generic = this.typeParameters()
    const [hidden] = target.split('.')
    const given = new Set(parameters.flatMap((parameter) => fieldsOf(parameter, 'name').map((n) => this.spell(n))))
    const declared: string[] = []
    const passed: string[] = []
    for (const parameter of parameters) {
      const dots = parameter.type === 'variadic_parameter_declaration' ? '...' : ''
      const names = this.namesOf(parameter, given).map((own) =>
        own === hidden ? this.invent(`${own}Arg`, given) : own,
      )
      declared.push(`${names.join(', ')} ${dots}${this.typeOf(parameter)}`)
      passed.push(names.join(', ') + dots)
    }
    const result = this.result()
    const call = `${target}${generic.passed}(${passed.join(', ')})`
    return `func ${name}${generic.declared}(${declared.join(', ')})${result} {\n\t${result ? 'return ' : ''}${call}\n}`
  }

  private result(): string {
    const result = fieldOf(this.header.node, 'result')
    if (!result) return ''
    if (result.type !== 'parameter_list') return ` ${this.spell(result)}`
    const types = result.children.flatMap((each) =>
      Array.from({ length: fieldsOf(each, 'name').length || 1 }, () => this.typeOf(each)),
    )
    return types.length > 1 ? ` (${types.join(', ')})` : types.map((type) => ` ${type}`).join('')
  }

  /** A parameter's names, with one made up wherever it has none or a blank one. */
  private namesOf(parameter: Syntax, given: ReadonlySet<string> = new Set()): string[] {
    const names = fieldsOf(parameter, 'name').map((name) => this.spell(name))
    return (names.length ? names : ['_']).map((name) => (name === '_' ? this.invent('arg', given) : name))
  }

  private invent(wish: string, given: ReadonlySet<string>): string {
    const name = freeName(wish, (candidate) => given.has(candidate) || this.words.has(candidate))
    this.words.add(name)
    return name
  }

  private typeOf(parameter: Syntax): string {
    return this.spell(fieldOf(parameter, 'type') ?? parameter)
  }

  private spell(node: Span): string {
    const inside = this.edits
      .filter(({ start }) => node.start <= start && start < node.end)
      .map(({ start, end, text }) => ({ start: start - node.start, end: end - node.start, text }))
    return replaceSpans(textOf(this.header.text, node), inside)
  }
}
