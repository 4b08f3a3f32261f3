import type { Node, Program } from 'oxc-parser'
import { spanOf, type Span } from '../../spans.js'
import { exportOf, type Export, type Exports, type Origin } from './exports.js'
import type { Links } from './links.js'
import { dottedName, isDeferred, isFunction, isWritten, nameOf, stringOf, walk, withoutAssertions } from './nodes.js'
import { isReference } from './scopes.js'

function isExportsObject(node: Node): boolean {
  const name = dottedName(node)
  return name === 'exports' || name === 'module.exports'
}

/** The value at the end of `a = b = value`. */
function assignedValue(node: Node): Node {
  return node.type === 'AssignmentExpression' ? assignedValue(node.right) : withoutAssertions(node)
}

/** What the getter of a property descriptor returns, or else its `value`. */
function describedValue(descriptor: Node | undefined): Node | undefined {
  for (const property of descriptor?.type === 'ObjectExpression' ? descriptor.properties : []) {
    if (property.type !== 'Property') continue
    if (nameOf(property.key) === 'value') return property.value
    if (nameOf(property.key) !== 'get' || !isFunction(property.value)) continue
    const { body } = property.value
    const last = body?.type === 'BlockStatement' ? body.body.at(-1) : body
    return (last?.type === 'ReturnStatement' ? last.argument : last) ?? undefined
  }
  return undefined
}

class CommonJsReader {
  readonly #exports = new Map<string, Export>()
  readonly #found: Exports = { format: 'script', exports: [], wildcards: [], open: false }
  readonly #program: Program
  readonly #links: Links

  constructor(program: Program, links: Links) {
    this.#program = program
    this.#links = links
  }

  read(): Exports {
    walk(this.#program, (node, ancestors) => {
      const isCandidate = node.type === 'MemberExpression' || isReference(node, ancestors.at(-1))
      if (!isCandidate || !isExportsObject(node)) return true
      this.#found.format = 'commonjs'
      this.#readUse(node, ancestors)
      return false
    })
    return { ...this.#found, exports: [...this.#exports.values()] }
  }

  #readUse(object: Node, ancestors: readonly Node[]): void {
    const [parent, outer] = [ancestors.at(-1), ancestors.at(-2)]
    const callee = parent?.type === 'CallExpression' && parent.arguments[0] === object && dottedName(parent.callee)
    const span = spanOf(ancestors.findLast(({ type }) => type === 'ExpressionStatement') ?? object)
    if (parent?.type === 'MemberExpression' && parent.object === object) {
      if (!isWritten(parent, outer)) return
      const name = nameOf(parent.property, parent.computed)
      if (name === undefined) this.#found.open = true
      else this.#add(name, outer && assignedValue(outer), span, isDeferred(ancestors))
    } else if (parent?.type === 'AssignmentExpression') {
      // The other half of `module.exports = exports = value` has nothing to add.
      const value = assignedValue(parent)
      if (dottedName(parent.left) === 'module.exports' && !isExportsObject(value)) this.#readWhole(value, span)
      if (outer?.type === 'VariableDeclarator' || isDeferred(ancestors)) this.#found.open = true
    } else if (parent?.type === 'CallExpression' && callee === 'Object.assign') {
      for (const source of parent.arguments.slice(1)) this.#readSpread(source)
    } else if (parent?.type === 'CallExpression' && callee === 'Object.defineProperty') {
      const name = stringOf(parent.arguments[1])
      if (name === undefined) this.#found.open = true
      else if (name !== '__esModule') this.#add(name, describedValue(parent.arguments[2]), span)
    } else this.#found.open = true
  }

  #readWhole(value: Node, span: Span): void {
    const origin = this.#originOf(value)
    if (origin && origin.name === undefined)
      this.#found.wildcards.push({ specifier: origin.specifier, identical: true })
    else if (value.type === 'ObjectExpression') this.#readSpread(value)
    else {
      this.#add('default', value, span)
      this.#found.open = true
    }
  }

  #readSpread(source: Node): void {
    if (source.type !== 'ObjectExpression') {
      const origin = this.#originOf(source)
      if (origin && origin.name === undefined) this.#found.wildcards.push({ specifier: origin.specifier })
      else this.#found.open = true
      return
    }
    for (const property of source.properties) {
      if (property.type === 'SpreadElement') {
        this.#readSpread(property.argument)
        continue
      }
      const name = nameOf(property.key, property.computed)
      if (name === undefined) this.#found.open = true
      else this.#add(name, property.value, spanOf(property), property.kind !== 'init')
    }
  }

  #add(name: string, value: Node | undefined, span: Span, reassigned = false): void {
    const earlier = this.#exports.get(name)
    const origin = value && this.#originOf(value)
    const made = origin || !value ? { name, span, origin } : exportOf(name, value, span)
    const kept = reassigned && earlier ? earlier : made
    this.#exports.set(name, { ...kept, reassigned: reassigned || earlier?.reassigned })
  }

  #originOf(value: Node): Origin | undefined {
    if (value.type === 'Identifier') {
      const imported = this.#links.imported.get(value.name)
      return imported && { specifier: imported.link.specifier, name: imported.name }
    }
    if (value.type === 'CallExpression') {
      const specifier = dottedName(value.callee) === 'require' ? stringOf(value.arguments[0]) : undefined
      return specifier === undefined ? undefined : { specifier }
    }
    if (value.type !== 'MemberExpression') return undefined
    const [module, name] = [this.#originOf(value.object), nameOf(value.property, value.computed)]
    return module && module.name === undefined && name !== undefined ? { ...module, name } : undefined
  }
}

export function readCommonJsExports(program: Program, links: Links): Exports {
  return new CommonJsReader(program, links).read()
}
