import { unchangedImport } from '../kit/import-list.js'
import type { Block, ImportItem, ImportRequest, Layout, MemberMention } from '../layout.js'
import { indentationAt, withLineEndsOf } from '../spans.js'
import type { Module } from './resolution/crates.js'
import { pathsIn } from './resolution/names.js'
import { usageIn } from './resolution/usage.js'
import { bindingsIn, hasAttribute, isMember, isModLine, type Item, within } from './syntax/items.js'
import { leafText, openingOf, styleOf, writeUse } from './syntax/use-trees.js'
import { isCapitalised } from './syntax/walker.js'

/** Whether other files rely on an import. Child modules can reach even a private one. */
export function isPassedOn({ crate, file }: Module, item: Item): boolean {
  return item.visibility !== '' || (usageIn(crate).get(item) ?? []).some(({ module }) => module.file !== file)
}

/** The word of an import that binds one. */
export const wordOf = ({ name }: Item): string | undefined => (name === '*' || name === '_' ? undefined : name)
export const specifierOf = ({ target }: Item): string => target.slice(0, -1).join('::') || '.'

function blockOf(module: Module, item: Item): Block {
  const { kind, name, start, end, owner, visibility } = item
  const plain: Block = { kind: 'statement', name: '', declares: [], start, end }
  const children = (): Block[] => item.children.map((child) => blockOf(module, child))
  const signature = kind === 'function' ? item.signature : undefined
  if (kind === 'preamble') return { ...plain, kind }
  if (kind === 'other') return { ...plain, declares: item.children.map((child) => child.name) }
  if (kind === 'impl') return { ...plain, kind: 'definition', name, children: children() }
  if (isMember(item)) return { ...plain, kind: 'member', name: `${owner}.${name}`, owner, signature }
  if (kind === 'use') {
    const declares = item.children.flatMap((leaf) => wordOf(leaf) ?? [])
    if (name || !item.children.length) return { ...plain, kind: 'definition', name: `crate ${name}`, declares }
    const items = item.children.map((leaf): ImportItem => {
      return {
        specifier: specifierOf(leaf),
        word: wordOf(leaf),
        text: leafText(leaf),
        passesOn: isPassedOn(module, leaf),
      }
    })
    return { ...plain, kind: 'import', name: [...item.attributes, openingOf(item)].join('\n'), declares, items }
  }
  const named: Block = { ...plain, kind: 'definition', name, declares: name === '_' ? [] : [name], signature }
  if (isModLine(item)) return { ...named, name: `mod ${name}` }
  // A module that is not for tests comes whole, as a class does.
  if (kind === 'module') return { ...named, kind: item.isTest ? 'suite' : 'definition', children: children() }
  if (kind === 'function' && item.isTest && hasAttribute(item, /^#\[(?!cfg)[\w:]*(?:test|bench)/))
    return { ...named, kind: 'test' }
  const isPrivate = !visibility && name !== 'main' && kind !== 'macro' && name !== '_'
  return { ...named, isPrivate, children: kind === 'trait' ? children() : undefined }
}

function declarationOf(item: Item): MemberMention {
  const { name, start, end, signature, kind, parent, bodyStart } = item
  const isRequired = kind === 'field' || (parent?.kind === 'trait' && bodyStart === undefined)
  return { name, start, end, signature, role: isRequired ? 'requires' : 'declares' }
}

export function layoutOf(module: Module): Layout | undefined {
  const { root, mentions, unsure, examplePaths } = module.file
  if (unsure) return undefined
  const examples = new Set(examplePaths)
  const local = new Set(within(root).flatMap((item) => (item.kind === 'function' ? bindingsIn(item) : [])))
  const references = pathsIn(module).flatMap(({ use, routes: [route] }) => {
    const [first, second] = use.segments
    const head = use.segments.length > 1 && route && route.length > 1 ? route.via[0] : route?.chain[0]
    // The first segment of an import is a reference only where this file binds it.
    const isBound = use.role !== 'import' || (head?.module.file === module.file && head.name === first?.name)
    // A type from the prelude counts, since an import of the other version would change its meaning.
    const isName = route !== undefined || isCapitalised(first?.name)
    if (!first || !isName || examples.has(use) || !isBound || (head && local.has(head.item))) return []
    // `super::name` in an inline module is a name of this file too.
    const inner = /^(?:self|super)$/.test(first.name) && route?.chain[0]?.module.file === module.file && second
    return [{ name: inner ? second.name : first.name, selected: second?.name, start: use.start }]
  })
  const supplied = mentions.flatMap(({ name, start, end, role }) =>
    role === 'supplies' ? { name, start, end, role } : [],
  )
  const members = [...within(root).filter(isMember).map(declarationOf), ...supplied].sort((a, b) => a.start - b.start)
  return { blocks: root.children.map((item) => blockOf(module, item)), references, members }
}

export async function writeImport(request: ImportRequest): Promise<string> {
  const [model] = request.models
  const unchanged = unchangedImport(request)
  if (unchanged !== undefined || !model) return unchanged ?? ''
  const { block, text } = model
  const above = /^[^]*?(?=^[ \t]*(?:pub\b.*)?use\b)[ \t]*/m.exec(text.slice(block.start, block.end))?.[0] ?? ''
  const opening = block.name.slice(block.name.lastIndexOf('\n') + 1)
  const leaves = request.items.map((item) => item.text)
  return above + withLineEndsOf(text, writeUse(opening, leaves, indentationAt(text, block.start), styleOf(text)))
}
