import { memoize, remembered } from '../../../collections.js'
import { folderOf } from '../../source-tree.js'
import { isQualified, type Binding, type BoundImport } from '../resolution/bindings.js'
import { isType, type Declaration } from '../syntax/declarations.js'
import { excerptOf } from './excerpt.js'
import { memberChanges } from '../order/members.js'
import { commentAbove, keptNote } from '../syntax/notes.js'
import { vacancy, wouldCloseCycle, type Refused, type StubSite } from './site.js'
import { textOf } from '../syntax/nodes.js'

/** An old definition that can stand beside the new one, and what must come with it. */
interface Copy {
  code: string
  imports: BoundImport[]
  /** Names from the same old file that must be copied too. */
  helpers: Declaration[]
}

function codeOf(text: string, declaration: Declaration): string | Refused {
  const { kind, name, span, initial, isTypeAlias } = declaration
  const code = textOf(text, span)
  const outdent = (grouped: string): string => (grouped.includes('`') ? grouped : grouped.replaceAll('\n\t', '\n'))
  if (kind === 'variable') return { reason: 'two copies of a variable would not share their value' }
  if (isType(declaration) && !isTypeAlias) return { reason: 'two copies of a type would be different types' }
  if (kind === 'function') return code.endsWith('}') ? code : { reason: 'its body is not written in Go' }
  if (/^(?:type|const)\s/.test(code)) return code
  if (!initial?.value) return `type ${outdent(code)}`
  // Taken out of its group, a constant must spell what the group implied.
  const value = textOf(text, initial.value).replaceAll(/"(?:\\.|[^"\\])*"|`[^`]*`|\biota\b/g, (token) =>
    token === 'iota' ? String(initial.iota) : token,
  )
  return `const ${name}${initial.type ? ` ${textOf(text, initial.type)}` : ''} = ${outdent(value)}`
}

/** Copies old definitions into a stub, where they would go on working. */
export class Keeper {
  private readonly copies = new Map<Declaration, Promise<Copy | Refused>>()
  private readonly written = new Map<Declaration, string>()

  /** The fields and methods of a folder's package that old code can no longer count on. */
  private readonly brokenMembers = memoize(async (folder) => {
    const { files } = await this.site.before.sources(folder)
    const changes = (await Promise.all(files.map(({ path }) => memberChanges(this.site, path)))).flat()
    return new Set(changes.flatMap(({ before, withType }) => (before && !withType ? [before.name] : [])))
  })

  constructor(
    private readonly site: StubSite,
    private readonly forwarded: ReadonlySet<string>,
  ) {}

  async keep(declaration: Declaration): Promise<Refused | undefined> {
    const needed = new Map<Declaration, Copy>()
    const pending = new Set([declaration])
    for (const next of pending) {
      const copy = await this.copyOf(next)
      if ('reason' in copy) return next === declaration ? copy : { reason: `it needs ${next.name}, and ${copy.reason}` }
      needed.set(next, copy)
      for (const helper of copy.helpers) pending.add(helper)
    }
    for (const [each, { code, imports }] of needed) {
      for (const bound of imports) this.site.names.adopt(bound)
      this.written.set(each, code)
    }
    return undefined
  }

  /** What was kept, in its old order, each under its old comment and a note. */
  blocks(): string[] {
    const { oldText } = this.site
    return [...this.written]
      .sort(([a], [b]) => a.span.start - b.span.start)
      .map(([{ name, span }, code]) => {
        const lines = commentAbove(oldText, span.start).text.match(/\/\/.*/g) ?? []
        const prose = lines.filter((line) => !line.startsWith('//go:'))
        while (prose.at(-1) === '//') prose.pop()
        const directives = lines.filter((line) => line.startsWith('//go:'))
        const paragraphs = [prose, [keptNote(name)], directives].filter((paragraph) => paragraph.length)
        return `${paragraphs.map((paragraph) => paragraph.join('\n')).join('\n//\n')}\n${code}`
      })
  }

  private copyOf(declaration: Declaration): Promise<Copy | Refused> {
    return remembered(this.copies, declaration, () => this.examine(declaration))
  }

  private async examine(declaration: Declaration): Promise<Copy | Refused> {
    const { before, old, oldText, folder } = this.site
    const code = codeOf(oldText, declaration)
    if (typeof code !== 'string') return code
    const { bindings, file } = await excerptOf(before, old, oldText, code)
    const copy: Copy = { code, imports: [], helpers: [] }
    for (const binding of bindings) {
      const refused = (await this.supplyImport(binding, copy)) ?? (await this.supplyName(binding, copy))
      if (refused) return refused
    }
    const folders = new Set([folder, ...copy.imports.flatMap((bound) => bound.folder ?? [])])
    for (const broken of await Promise.all([...folders].map(this.brokenMembers))) {
      const member = file.selected.find((name) => broken.has(name))
      if (member) return { reason: `it relies on ${member}, which the change alters or puts out of reach` }
    }
    return copy
  }

  private async supplyImport(binding: Binding, copy: Copy): Promise<Refused | undefined> {
    const { via } = binding
    if (!via) return undefined
    const { path } = via.spec
    if (path === 'C') return { reason: 'it uses cgo' }
    if (!isQualified(binding)) return { reason: `it relies on a dot import of ${path}` }
    if (!this.site.names.allows(via) || (await this.site.after.findBeside(this.site.stub.path, via.name)).length) {
      return { reason: `the name ${via.name} now means something other than ${path}` }
    }
    if (via.folder !== undefined && (await wouldCloseCycle(this.site, via.folder))) {
      return { reason: `importing ${path} would close an import cycle` }
    }
    copy.imports.push(via)
    return undefined
  }

  private async supplyName({ name, via, found: [was] }: Binding, copy: Copy): Promise<Refused | undefined> {
    if (!was) return undefined
    const { after, index, old, stub } = this.site
    const folder = folderOf(was.file.path)
    const [now] = await (via ? after.findImported(old, folder, name) : after.findBeside(stub.path, name))
    if (now) {
      const isSame = now.declaration.isTypeAlias || index.isSameSignature(was.declaration, now.declaration)
      return isSame ? undefined : { reason: `it needs ${name}, whose signature changed` }
    }
    if (was.file.path !== stub.path) {
      return index.holders(folder, name).length ? undefined : { reason: `it needs ${name}, which is gone` }
    }
    if (this.forwarded.has(name)) return undefined
    const helper = await vacancy(this.site, name)
    if ('reason' in helper) return { reason: `it needs ${name}, and ${helper.reason}` }
    copy.helpers.push(helper)
    return undefined
  }
}
