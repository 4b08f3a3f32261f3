import type { Node } from 'oxc-parser'
import type { Reference } from '../../layout.js'
import { isTypeScript } from './file-kinds.js'
import type { Source } from './facts.js'
import { linkedNamesIn, typeReferencesIn } from './jsdoc.js'
import { keyAfter } from './link-expressions.js'
import { nameOf, walk } from './nodes.js'
import { declaredBy, isReference, scopeOf } from './scopes.js'

/** The compiler options that say what JSX is compiled to. A file's pragmas have the same effect. */
export interface JsxOptions {
  jsx?: unknown
  jsxFactory?: unknown
  jsxFragmentFactory?: unknown
}

/** The references that a file spells, and what may imply more. */
export interface FileReferences {
  references: Reference[]
  jsx: { tags: { start: number; isFragment: boolean }[]; pragmas: JsxOptions }
  /** The names in `{@link}` tags. */
  linked: Reference[]
  imported: string[]
}

/** The parts of a file whose names its blocks declare. */
export interface OuterScopes {
  /** The program, and the body of each suite. */
  bodies: Set<Node>
  imports: Set<Node>
}

function namesType(ancestors: readonly Node[]): boolean {
  const holder = ancestors.findLast(({ type }) => type !== 'TSQualifiedName')
  return /^TS(?:TypeReference|ClassImplements|InterfaceHeritage|TypeParameter)$/.test(holder?.type ?? '')
}

function pragmasOf({ comments }: Source): JsxOptions {
  const text = comments.flatMap(({ value }) => (value.includes('@jsx') ? value : [])).join('\n')
  const pragma = (name: string): string | undefined => new RegExp(String.raw`@${name}\s+(\S+)`).exec(text)?.[1]
  const [jsxFactory, jsxFragmentFactory] = [pragma('jsx'), pragma('jsxFrag')]
  const runtime = pragma('jsxRuntime') ?? (pragma('jsxImportSource') ? 'automatic' : jsxFactory && 'classic')
  return { jsx: runtime && (runtime === 'classic' ? 'react' : 'react-jsx'), jsxFactory, jsxFragmentFactory }
}

export function readReferences(source: Source, path: string, { bodies, imports }: OuterScopes): FileReferences {
  const references = isTypeScript(path) ? [] : source.comments.flatMap(typeReferencesIn)
  const tags: FileReferences['jsx']['tags'] = []
  // By offset, since the key and the value of a shorthand property stand at the same one.
  const passed = new Set<number>()
  walk(source.program, (node, ancestors) => {
    const parent = ancestors.at(-1)
    if (imports.has(node)) return false
    if (parent && bodies.has(parent)) for (const { start } of declaredBy(node)) passed.add(start)
    if (node.type === 'JSXElement' || node.type === 'JSXFragment') {
      tags.push({ start: node.start, isFragment: node.type === 'JSXFragment' })
    }
    if (!isReference(node, parent) || passed.has(node.start) || /^(?:const|this)$/.test(node.name)) return true
    passed.add(node.start)
    const scope = scopeOf(node.name, ancestors, namesType(ancestors))
    if (scope && !bodies.has(scope)) return true
    const key = keyAfter(node, parent)
    references.push({ name: node.name, selected: key && nameOf(key), start: node.start })
    return true
  })
  return {
    references,
    jsx: { tags, pragmas: pragmasOf(source) },
    linked: source.comments.flatMap(linkedNamesIn),
    imported: [...source.imported.keys()],
  }
}

/**
 * Adds the factory that classic JSX calls. An import that no code names is taken to be there for JSX of any kind,
 * or for the comments that link to it, which the compiler counts as uses.
 */
export function withImpliedReferences(file: FileReferences, options: JsxOptions): Reference[] {
  const { references, jsx, linked, imported } = file
  const unnamed = new Set(imported)
  for (const { name } of references) unnamed.delete(name)
  const setting = (key: keyof JsxOptions): string | undefined =>
    [jsx.pragmas[key], options[key]].find((value) => typeof value === 'string')?.split('.')[0]
  const isClassic = !setting('jsx')?.startsWith('react-jsx')
  const factory = setting('jsxFactory') ?? 'React'
  const fragment = setting('jsxFragmentFactory') ?? factory
  const factories = jsx.tags
    .flatMap(({ start, isFragment }) =>
      [...new Set([factory, isFragment ? fragment : factory])].map((name) => ({ name, start })),
    )
    .filter(({ name }) => (isClassic ? imported.includes(name) : unnamed.has(name)))
  return [...references, ...factories, ...linked.filter(({ name }) => unnamed.has(name))].sort(
    (a, b) => a.start - b.start,
  )
}
