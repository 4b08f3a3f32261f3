import { remembered } from '../../../caches.js'
import { lineFinder, mergeSpans, type Span } from '../../spans.js'
import {
  bodyOfSub,
  declaredVariables,
  readGlobAssignment,
  readOur,
  readPragma,
  readSub,
  statementSpan,
  type Cursor,
  type Declaration,
} from './declarations.js'
import { isExportList, ListReader, type Lists } from './exports.js'
import { isPragma, readParents, readRequire, readTestLoad, readUse, type Load } from './loads.js'
import { referencesIn, type Reference } from './references.js'
import { isModuleFile } from '../resolution/resolve.js'
import { scan } from './scanner.js'
import { splitName, statementEnds, type Scan } from './tokens.js'

/** The code from one `package` statement to the next, or to the end of its block. */
export interface Section {
  package: string
  /** The `package` statement; missing for the code before the first one. */
  header?: Span
  /** The index of the first token past the section. */
  endToken: number
}

/** What is remembered of a file. */
export interface Summary {
  /** The package that the file is named for, or `main`. */
  package: string
  packages: string[]
  /** By the name that the planner knows: bare in the file's own package, else qualified. */
  declarations: Map<string, Declaration>
  loads: (Load & { line: number })[]
  /** Each distinct one, at its first line. */
  references: (Reference & { line: number })[]
  lists: Lists
  /** What answers `use`: Exporter, some other `import`, or nothing that this file shows. */
  importer: 'exporter' | 'custom' | 'none'
  /** It makes objects, has methods, or inherits. */
  isClass: boolean
  signatures: boolean
  inert: Span[]
  unsure?: string | undefined
}

/** A file in the detail that rewriting it takes. */
export interface Source extends Summary {
  scan: Scan
  sections: Section[]
  /** Every sub, constant and package variable, repeats included. */
  declared: Declaration[]
  /** Variables declared with `my` or `state` outside any sub. */
  lexicals: Set<string>
  version?: Span | undefined
  allReferences: Reference[]
}

const SOURCE_FILTERS =
  /^(?:Filter::(?!Simple$|Util::)|Switch$|MooseX::Declare$|Moops$|Object::Pad$|Function::Parameters$)/
const CUSTOM_EXPORTERS = /^(?:Sub::Exporter|Exporter::(?:Declare|Easy|Lite|Tidy)|Moose::Exporter)/
/** Words that no module provides, left out of summaries to keep them small. */
const KEYWORDS = new Set(
  `my our local sub if elsif else unless while until for foreach return use no require package do eval and or not eq ne
  shift defined undef ref scalar keys values exists delete push map grep join print die last next @_ $_ $self`.split(
    /\s+/,
  ),
)

class Reader {
  readonly sections: Section[]
  readonly declared: Declaration[] = []
  readonly loads: Load[] = []
  readonly lexicals = new Set<string>()
  readonly lists = new Map<string, ListReader>()
  readonly versions = new Map<string, Span>()
  readonly packageNames: Span[] = []
  readonly cursor: Cursor
  /** The open brackets, innermost last, each with the section that goes on after it. */
  private readonly scopes: { close: number; section: Section }[] = []
  private section: Section
  private blockSection: Section | undefined
  private subEnd = -1

  constructor(scanned: Scan) {
    const { text, tokens, comments } = scanned
    this.cursor = {
      text,
      tokens,
      comments,
      at: 0,
      package: 'main',
      signatures: false,
      endOf: statementEnds(scanned.tokens),
    }
    this.section = { package: 'main', endToken: scanned.tokens.length }
    this.sections = [this.section]
    const { cursor } = this
    for (const [at, token] of scanned.tokens.entries()) {
      cursor.at = at
      cursor.package = this.section.package
      if (token.kind === 'open') {
        this.scopes.push({ close: token.partner ?? scanned.tokens.length, section: this.section })
        this.section = this.blockSection ?? this.section
        this.blockSection = undefined
      } else if (token.kind === 'close') this.section = this.scopes.pop()?.section ?? this.section
      else if (token.kind === 'word' || token.kind === 'variable') {
        const isKey = scanned.tokens[at - 1]?.text === '->' || scanned.tokens[at + 1]?.text === '=>'
        if (!isKey) this.readKeyword(token.text)
        if (!isKey && token.startsStatement) this.readStatement(token.text)
      }
    }
  }

  private declare(declarations: readonly Declaration[]): void {
    for (const declaration of declarations) this.declared.push(declaration)
  }

  private load(loads: readonly Load[]): void {
    for (const load of loads) this.loads.push(load)
  }

  private readKeyword(word: string): void {
    const { cursor } = this
    const outsideSubs = cursor.at > this.subEnd
    if (
      word === 'sub' ||
      (/^(?:AUTOLOAD|DESTROY)$/.test(word) &&
        cursor.tokens[cursor.at]?.startsStatement &&
        cursor.tokens[cursor.at + 1]?.text === '{')
    ) {
      const open = bodyOfSub(cursor)
      if (open === undefined) return
      this.declare(readSub(cursor, open))
      this.subEnd = Math.max(this.subEnd, cursor.tokens[open]?.partner ?? cursor.tokens.length)
    } else if (word === 'require' || word === 'do') this.load(readRequire(cursor, outsideSubs))
    else if (word === 'use_ok' || word === 'require_ok') this.load(readTestLoad(cursor))
    else if (word === 'our' && outsideSubs) this.declare(readOur(cursor))
    else if ((word === 'my' || word === 'state') && outsideSubs)
      for (const name of declaredVariables(cursor)) this.lexicals.add(name)
  }

  private readStatement(word: string): void {
    const { cursor } = this
    const { tokens, at } = cursor
    if (word === 'package') return this.readPackage()
    if (word === 'use' || word === 'no') {
      const loads = readUse(cursor)
      this.load(loads)
      if (word === 'no' || !loads[0]) return
      this.declare(readPragma(cursor))
      cursor.signatures ||= enablesSignatures(cursor.text.slice(loads[0].span.start, loads[0].span.end).slice(0, 200))
    }
    if (at <= this.subEnd) return
    if (word.startsWith('*')) this.declare(readGlobAssignment(cursor))
    if (word === 'extends' || word === 'with') this.load(readParents(cursor, at + 1))
    const subject = tokens.slice(at, at + 4).findIndex((token) => token.kind === 'variable')
    const { name } = splitName(tokens[at + subject]?.text ?? '')
    if (name === '@ISA') this.load(readParents(cursor, at + subject + 1))
    if (name === '$VERSION' && tokens[at + subject + 1]?.text === '=' && !this.versions.has(cursor.package)) {
      const value = tokens[at + subject + 2]
      const isLiteral = value && /^['"]?v?[\d._]+['"]?$/.test(value.text) && cursor.endOf(at) === at + subject + 3
      if (isLiteral) this.versions.set(cursor.package, value)
    }
    const lists = remembered(this.lists, cursor.package, () => new ListReader())
    lists.read(cursor)
  }

  private readPackage(): void {
    const { tokens, at } = this.cursor
    const name = tokens[at + 1]
    if (name?.kind !== 'word') return
    const brace = tokens.slice(at + 2, at + 7).find((token) => token.text === '{' || token.text === ';')
    const isBlock = brace?.text === '{'
    const scope = this.scopes.at(-1)
    const header = statementSpan(this.cursor)
    const section = {
      package: name.text.replaceAll("'", '::'),
      header: { start: header.start, end: isBlock ? brace.end : header.end },
      endToken: (isBlock ? brace.partner : scope?.close) ?? tokens.length,
    }
    this.sections.push(section)
    this.packageNames.push(name)
    if (isBlock) this.blockSection = section
    else {
      if (this.section !== scope?.section) this.section.endToken = at
      this.section = section
    }
  }
}

function enablesSignatures(statement: string): boolean {
  const minor = Number(/^use\s+v?5\.0?(\d\d)/.exec(statement)?.[1] ?? 0)
  return minor >= 36 || /\bsignatures\b|:5\.(?:3[6-9]|[4-9]\d)/.test(statement)
}

function ownPackage(packages: readonly string[], path: string): string {
  const matching = packages.filter((name) => isModuleFile(path, name))
  return matching.sort((a, b) => b.length - a.length)[0] ?? (path.endsWith('.pm') ? packages[0] : undefined) ?? 'main'
}

/** The name by which the planner knows a declaration of a file whose own package is `own`. */
export function keyOf({ package: owner, name }: { package: string; name: string }, own: string): string {
  return owner === own ? name : name.replace(/^[$@%*]?/, (sigil) => `${sigil}${owner}::`)
}

function importerOf(declarations: Summary['declarations'], loads: readonly Load[]): Summary['importer'] {
  const own = declarations.get('import')
  if (own) return own.target?.package === 'Exporter' ? 'exporter' : 'custom'
  if (loads.some((load) => CUSTOM_EXPORTERS.test(load.module))) return 'custom'
  const exporters = loads.filter((load) => load.module === 'Exporter')
  return exporters.some((load) => load.how === 'parent' || load.imports.includes('import')) ? 'exporter' : 'none'
}

function firstOfEach(references: readonly Reference[]): Reference[] {
  const first = new Map<string, Reference>()
  for (const reference of references) {
    const { kind, qualifier, name, patches, exact } = reference
    if (kind === 'name' && !qualifier && KEYWORDS.has(name)) continue
    const key = `${kind} ${qualifier?.package} ${name} ${patches === true} ${exact === true}`
    if (!first.has(key)) first.set(key, reference)
  }
  return [...first.values()]
}

export function readSource(text: string, path: string): Source {
  const scanned = scan(text)
  const reader = new Reader(scanned)
  const { loads, sections, declared } = reader
  const packages = [...new Set(sections.filter((section) => section.header).map((section) => section.package))]
  const own = ownPackage(packages, path)
  const declarations = new Map<string, Declaration>()
  for (const declaration of declared) {
    const key = keyOf(declaration, own)
    if (!declarations.has(key) || declaration.target) declarations.set(key, declaration)
  }
  const imports = loads.map((load) => (load.plain && !isPragma(load.module) ? load.span : load.moduleSpan))
  const skipped = mergeSpans(imports)
  let next = 0
  const allReferences = referencesIn(scanned, (token) => {
    while ((skipped[next]?.end ?? Infinity) <= token.start) next++
    const span = skipped[next]
    return span !== undefined && span.start < token.end
  })
  const qualifiers = allReferences.flatMap((reference) =>
    reference.qualifier && !reference.exact ? [reference.qualifier] : [],
  )
  const lineOf = lineFinder(text)
  const filter = loads.find((load) => SOURCE_FILTERS.test(load.module))
  return {
    package: own,
    packages,
    declarations,
    loads: loads.map((load) => Object.assign(load, { line: lineOf(load.moduleSpan.start) })),
    references: firstOfEach(allReferences).map((reference) =>
      Object.assign(reference, { line: lineOf(reference.start) }),
    ),
    lists: new Map([...(reader.lists.get(own)?.lists ?? [])].filter(([key]) => isExportList(key))),
    importer: importerOf(declarations, loads),
    isClass:
      declared.some((declaration) => declaration.calledAs === 'method') ||
      loads.some((load) =>
        load.how === 'parent'
          ? load.module !== 'Exporter'
          : /^(?:Mo(?:o|ose|use)|Mojo::Base|Class::Tiny)$/.test(load.module),
      ) ||
      allReferences.some((reference) => reference.name === 'bless'),
    signatures: reader.cursor.signatures,
    inert: mergeSpans([...scanned.comments, ...imports, ...qualifiers, ...reader.packageNames]),
    unsure: scanned.unsure ?? (filter && `${filter.module} changes Perl's syntax`),
    scan: scanned,
    sections,
    declared,
    lexicals: reader.lexicals,
    version: reader.versions.get(own),
    allReferences,
  }
}

/** The analyser that trees cache. */
export function summarise(text: string, path: string): Summary {
  const {
    scan: _scan,
    sections: _sections,
    declared: _declared,
    lexicals: _lexicals,
    version: _version,
    allReferences: _all,
    ...summary
  } = readSource(text, path)
  return summary
}
