import type { Node } from 'oxc-parser'
import { evidentWidth, inModelOrder, ListComments, unchangedImport } from '../../kit/import-list.js'
import type { Block, ImportItem, ImportRequest } from '../../layout.js'
import { lineEndingOf, textOf } from '../../spans.js'
import type { Link } from './links.js'
import { dottedName, nameOf } from './nodes.js'
import { boundBy } from './scopes.js'

// An item's text is `{a as b}` for an entry of a list, `a` for a default import, and else a statement of its own.

type Taken = Pick<Block, 'name'> & { items: ImportItem[] }

const USUAL_WIDTH = 80

const listed = (entry: string): string => `{${entry.replace(/\s+/g, ' ')}}`

function takenByModule(statement: Node, { specifier, literal }: Link, text: string): Taken | undefined {
  const whole = textOf(text, statement)
  if (statement.type === 'ImportDeclaration') {
    const keyword = statement.importKind === 'type' ? 'import type' : 'import'
    const items = statement.specifiers.map((entry): ImportItem => {
      const [own, word] = [textOf(text, entry), entry.local.name]
      if (entry.type !== 'ImportNamespaceSpecifier') {
        return { specifier, word, text: entry.type === 'ImportSpecifier' ? listed(own) : own }
      }
      const alone = `${keyword} ${own} from ${text.slice(literal.start, statement.end)}`
      return { specifier, word, text: statement.specifiers.length === 1 ? whole : alone }
    })
    const star = statement.specifiers[0]?.type === 'ImportNamespaceSpecifier' ? ' *' : ''
    return { name: `${keyword}${star} ${specifier}`, items: items.length > 0 ? items : [{ specifier, text: whole }] }
  }
  if (statement.type !== 'ExportAllDeclaration' && statement.type !== 'ExportNamedDeclaration') return undefined
  const keyword = statement.exportKind === 'type' ? 'export type' : 'export'
  if (statement.type === 'ExportAllDeclaration') {
    const word = statement.exported ? nameOf(statement.exported) : undefined
    return { name: `${keyword} * ${specifier}`, items: [{ specifier, word, text: whole, passesOn: true }] }
  }
  const items = statement.specifiers.map((entry) => ({
    specifier,
    word: nameOf(entry.exported),
    text: listed(textOf(text, entry)),
    passesOn: true,
  }))
  return { name: `${keyword} ${specifier}`, items: items.length > 0 ? items : [{ specifier, text: whole }] }
}

function takenByRequire(statement: Node, { specifier }: Link, text: string): Taken | undefined {
  const alone = (word?: string): Taken => ({
    name: `require ${specifier}`,
    items: [{ specifier, word, text: textOf(text, statement) }],
  })
  if (statement.type === 'ExpressionStatement') return alone()
  if (statement.type === 'TSImportEqualsDeclaration') return alone(statement.id.name)
  const [declarator] = statement.type === 'VariableDeclaration' ? statement.declarations : []
  const value = declarator?.init?.type === 'MemberExpression' ? declarator.init.object : declarator?.init
  if (!declarator || value?.type !== 'CallExpression' || dottedName(value.callee) !== 'require') return undefined
  const { id } = declarator
  if (id.typeAnnotation) return undefined
  if (id.type === 'Identifier') return alone(id.name)
  if (id.type !== 'ObjectPattern' || id.properties.length === 0) return undefined
  if (!id.properties.every((entry) => entry.type === 'Property' && !entry.computed && nameOf(entry.value)))
    return undefined
  return {
    name: `require {} ${specifier}`,
    items: id.properties.map((entry) => ({
      specifier,
      word: boundBy(entry)[0]?.name,
      text: listed(textOf(text, entry)),
    })),
  }
}

/** The block of a statement that holds the link and nothing else. Missing where it does more than take names. */
export function importBlock(statement: Node, link: Link, text: string): Block | undefined {
  const taken = takenByModule(statement, link, text) ?? takenByRequire(statement, link, text)
  if (!taken) return undefined
  const declares = taken.items.flatMap(({ word, passesOn }) => (word === undefined || passesOn ? [] : word))
  return { kind: 'import', start: statement.start, end: statement.end, declares, ...taken }
}

const entriesOf = (items: readonly ImportItem[] = []): string[] =>
  items.flatMap(({ text }) => (text.startsWith('{') ? text.slice(1, -1) : []))
const isDefault = ({ text }: ImportItem): boolean => /^[\p{ID_Continue}$]+$/u.test(text)

const COMMENT = String.raw`//.*\n|/\*[^]*?\*/`
const LIST_OR_DEFAULT = new RegExp(
  String.raw`^(import\s+type(?=\s*\{|\s+(?!from\b)\S)|export\s+type|\w+)[^{'"]*?(?:\{((?:${COMMENT}|[^}/])*)\}\s*|\s)((?:from\s*['"]|=)[^]*)`,
)

export function writeImport(request: ImportRequest): string {
  const unchanged = unchangedImport(request)
  if (unchanged !== undefined) return unchanged
  const { items, models } = request
  const eol = lineEndingOf(models[0]?.text ?? '')
  const forms = models.flatMap(({ block, text }) => {
    const [, keyword, body, tail] = LIST_OR_DEFAULT.exec(textOf(text, block)) ?? []
    return keyword && tail ? { keyword, body, tail, entries: entriesOf(block.items) } : []
  })
  const { keyword = 'import', tail = '' } = forms[0] ?? {}
  const bodies = forms.flatMap(({ body }) => body ?? [])
  const entries = inModelOrder(
    entriesOf(items),
    forms.map((form) => form.entries),
  )
  const defaults = items.filter(isDefault).map(({ text }) => text)
  const statements = items.filter((item) => !isDefault(item) && !item.text.startsWith('{')).map(({ text }) => text)

  // `import type` takes a default or a list, but not both.
  const first = entries.length > 0 && keyword === 'import' ? defaults.shift() : undefined
  const lines = [...new Set(defaults)].map((name) => `${keyword} ${name} ${tail}`)
  if (entries.length > 0) {
    const opening = `${keyword} ${first ? `${first}, ` : ''}{`
    const broken = bodies.find((body) => body.includes('\n'))
    const padding = models.some(({ text }) => /^(?:import|export|const)(?: type)? \{\w/m.test(text)) ? '' : ' '
    const comments = new ListComments(
      bodies.filter((body) => body.includes('\n')),
      /\/\/|\/\*.*\*\/\s*$/,
    )
    const short = `${opening}${padding}${entries.join(', ')}${padding}} ${tail}`
    // Prettier never breaks a lone name out of its braces.
    const isLone = entries.length === 1 && !first && tail.startsWith('from')
    if (!comments.touch(entries) && (isLone || short.length <= evidentWidth(request, USUAL_WIDTH))) lines.push(short)
    else {
      const indent = /^(\t| +)[^\s*]/m.exec(broken?.replace(/^.*/, '') ?? models[0]?.text ?? '')?.[1] ?? '  '
      const lastComma = broken === undefined || /,\s*$/.test(broken.replace(/\/\/.*/g, '')) ? ',' : ''
      lines.push(opening + comments.opening, ...comments.lines(entries, indent, lastComma), `} ${tail}`)
    }
  }
  return [...lines, ...new Set(statements)].join(eol)
}
