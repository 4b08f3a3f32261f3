import { groupBy } from '../../collections.js'
import type { Block, ImportRequest, Layout, MemberMention, Signature } from '../layout.js'
import { textOf, type Span } from '../spans.js'
import type { Binding } from './resolution/bindings.js'
import { isTest } from './resolution/classes.js'
import { CONSTRUCTOR, withNested, type Import, type JavaFile, type JavaType, type Member } from './syntax/model.js'

const TEST_ANNOTATION = /^@(?:\w*Test|Test(?:Factory|Template)|Theory|Property)$/
/** Private members that serialization finds by name. */
const FOUND_BY_NAME = /^(?:constructor|serial[A-Z]\w+|(?:read|write)(?:Object\w*|Resolve|Replace))$/

export function signatureOf(member: Member): Signature {
  const { kind, modifiers, owner, parameters, typeParameters, result, throws } = member
  const spelt = (span: Span | undefined): string =>
    textOf(owner.file.text, span)
      .replace(/\b(?:[a-z]\w*\.)+/g, '')
      .replace(/\s+/g, ' ')
  const listed = parameters?.map(({ type, dimensions }) => ({
    types: [spelt(type) + dimensions],
    optional: dimensions === '...',
    takesRest: dimensions === '...',
  }))
  return {
    parameters: kind === 'method' ? (listed ?? []) : undefined,
    result: [modifiers.has('static') ? 'static' : '', ...[typeParameters, result, throws].map(spelt)]
      .filter(Boolean)
      .join(' '),
  }
}

export function declaredIn({ members }: JavaType): Member[] {
  return members.filter(({ isImplicit, kind }) => !isImplicit && kind !== 'initializer')
}

function isTestCase({ kind, name, modifiers, parameters, owner }: Member): boolean {
  const isOfJUnit3 = name.startsWith('test') && modifiers.has('public') && parameters?.length === 0
  return (
    kind === 'method' &&
    isTest(owner.file.path) &&
    (isOfJUnit3 || [...modifiers].some((word) => TEST_ANNOTATION.test(word)))
  )
}

/** An annotation may hand a private member to a framework. */
function isPrivate({ name, modifiers }: Member): boolean {
  return (
    modifiers.has('private') &&
    !FOUND_BY_NAME.test(name) &&
    ![...modifiers].some((word) => /^@(?!Nullable|Suppress)/.test(word))
  )
}

function blockOf(type: JavaType): Block {
  const { start, end, name, heading, members } = type
  const statements = groupBy(
    members.filter(({ isImplicit }) => !isImplicit),
    (member) => member.start,
  )
  const children = [...statements.values()].map((all): Block => {
    const member = all[0] as Member
    const span = { start: member.start, end: member.end }
    if (member.kind === 'initializer') return { ...span, kind: 'statement', name: '', declares: [] }
    const kind = isTestCase(member) ? 'test' : 'member'
    const declares = all.map((each) => each.name)
    return { ...span, kind, name: member.name, declares, isPrivate: isPrivate(member), signature: signatureOf(member) }
  })
  children.push(...type.nested.map(blockOf))
  const constructor = members.find((member) => member.name === CONSTRUCTOR)
  return {
    start,
    end,
    kind: children.some(({ kind }) => kind === 'test' || kind === 'suite') ? 'suite' : 'definition',
    name,
    declares: [name],
    isPrivate: isPrivate(heading),
    signature: constructor && signatureOf(constructor),
    // An enum's constants share their commas, so none can be cut out.
    children:
      type.kind === 'enum' || type.kind === 'annotation' ? undefined : children.sort((a, b) => a.start - b.start),
  }
}

export function importText({ name, word, isStatic }: Omit<Import, 'start' | 'end'>): string {
  return `import ${isStatic ? 'static ' : ''}${name}${word === undefined ? '.*' : ''};`
}

function importBlock(found: Import): Block {
  const { start, end, name: specifier, word } = found
  const text = importText(found)
  return {
    start,
    end,
    kind: 'import',
    name: text,
    declares: word === undefined ? [] : [word],
    items: [{ specifier, word, text }],
  }
}

export function layoutOf(file: JavaFile, bindings: readonly Binding[]): Layout {
  const blocks: Block[] = [...file.imports.map(importBlock), ...file.types.map(blockOf)]
  if (file.packageClause) blocks.unshift({ ...file.packageClause, kind: 'preamble', name: '', declares: [] })
  if (file.module) blocks.push({ ...file.module, kind: 'statement', name: '', declares: [] })
  // A qualified name is listed too, so that its piece gets its use, unless that would keep an import alive.
  const imported = new Set(file.imports.map(({ word }) => word))
  const referring = bindings.filter(({ site, place }) => !site.on || (place && !imported.has(site.name)))
  const members = withNested(file.types)
    .flatMap(declaredIn)
    .filter((member) => !isTestCase(member))
    .map((member): MemberMention => {
      const { name, start, end, modifiers } = member
      return {
        name,
        start,
        end,
        role: modifiers.has('abstract') ? 'requires' : 'declares',
        signature: signatureOf(member),
      }
    })
  return {
    blocks,
    references: referring.map(({ site: { name, start } }) => ({ name, start })),
    members: members.sort((a, b) => a.start - b.start),
  }
}

/** A statement takes one name, so there is nothing to merge. */
export async function writeImport({ items }: ImportRequest): Promise<string> {
  return items.map(({ text }) => text).join(' ')
}
