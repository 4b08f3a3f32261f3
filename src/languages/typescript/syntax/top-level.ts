import type { Node, Program } from 'oxc-parser'
import { isDeferred, walk, type Identifier } from './nodes.js'
import { bindingOf, isReference } from './scopes.js'

/** A mention of a top-level name or a global. */
export interface Reference {
  id: Identifier
  parent: Node
  grandparent: Node | undefined
  /** The top-level statement that holds it. */
  statement: Node
  global: boolean
  /** It is evaluated as the file loads. */
  immediate: boolean
}

const TYPE_CONTEXT = /^TS(?:Type(?!Assertion)|Interface|ClassImplements)/

/** Every reference that leaves its statement, by top-level statement. */
export function referencesIn(program: Program): Map<Node, Reference[]> {
  const references = new Map<Node, Reference[]>(program.body.map((statement) => [statement, []]))
  walk(program, (id, ancestors) => {
    const [parent, grandparent, statement] = [ancestors.at(-1), ancestors.at(-2), ancestors[1]]
    if (!parent || !statement || !isReference(id, parent)) return
    const binding = bindingOf(id.name, ancestors)
    if (binding && (!binding.topLevel || binding.id === id)) return
    const inert = parent.type === 'ExportSpecifier' || ancestors.some(({ type }) => TYPE_CONTEXT.test(type))
    const immediate = !inert && !isDeferred(ancestors)
    references.get(statement)?.push({ id, parent, grandparent, statement, global: !binding, immediate })
  })
  return references
}
