import { memoize } from '../../../caches.js'
import { isRefused, type Copier, type Copy, type Refused } from '../../kit/kept-code.js'
import { folderOf } from '../../source-tree.js'
import { memberChanges } from '../order/members.js'
import { isQualified, type Binding, type BoundImport } from '../resolution/bindings.js'
import { isType, type Declaration } from '../syntax/declarations.js'
import { textOf } from '../../spans.js'
import { commentAbove, keptNote } from '../syntax/notes.js'
import { excerptOf } from './excerpt.js'
import { vacancy, wouldCloseCycle, type StubContext } from './context.js'

/** An old definition that can stand beside the new one. */
export interface KeptDeclaration {
  declaration: Declaration
  code: string
  imports: BoundImport[]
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

/** Judges whether old definitions would go on working in a stub. */
export class Keeper implements Copier<KeptDeclaration> {
  /** The fields and methods of a folder's package that old code can no longer count on. */
  private readonly brokenMembers = memoize(async (folder) => {
    const files = await this.context.before.sourceFiles(folder)
    const changes = (await Promise.all(files.map(({ path }) => memberChanges(this.context, path)))).flat()
    return new Set(changes.flatMap(({ before, withType }) => (before && !withType ? [before.name] : [])))
  })

  constructor(
    private readonly context: StubContext,
    private readonly forwarded: ReadonlyMap<string, unknown>,
  ) {}

  async keep(name: string): Promise<Copy<KeptDeclaration> | Refused> {
    const declaration = await vacancy(this.context, name)
    if (isRefused(declaration)) return declaration
    const { before, old, oldText, folder } = this.context
    const code = codeOf(oldText, declaration)
    if (typeof code !== 'string') return code
    const { bindings, file } = await excerptOf(before, old, code)
    const imports: BoundImport[] = []
    const helpers: string[] = []
    for (const binding of bindings) {
      const refused = (await this.supplyImport(binding, imports)) ?? (await this.supplyName(binding, helpers))
      if (refused) return refused
    }
    const folders = new Set([folder, ...imports.flatMap((bound) => bound.folder ?? [])])
    for (const broken of await Promise.all([...folders].map(this.brokenMembers))) {
      const member = file.selected.find((selected) => broken.has(selected))
      if (member) return { reason: `it relies on ${member}, which the change alters or puts out of reach` }
    }
    return { parts: [{ declaration, code, imports }], helpers }
  }

  private async supplyImport(binding: Binding, imports: BoundImport[]): Promise<Refused | undefined> {
    const { via } = binding
    if (!via) return undefined
    const { path } = via.spec
    if (path === 'C') return { reason: 'it uses cgo' }
    if (!isQualified(binding)) return { reason: `it relies on a dot import of ${path}` }
    if (
      !this.context.names.allows(via) ||
      (await this.context.after.findBeside(this.context.stub.path, via.name)).length
    ) {
      return { reason: `the name ${via.name} now means something other than ${path}` }
    }
    if (via.folder !== undefined && (await wouldCloseCycle(this.context, via.folder))) {
      return { reason: `importing ${path} would close an import cycle` }
    }
    imports.push(via)
    return undefined
  }

  private async supplyName({ name, via, found: [was] }: Binding, helpers: string[]): Promise<Refused | undefined> {
    if (!was) return undefined
    const { after, index, old, stub } = this.context
    const folder = folderOf(was.file.path)
    const [now] = await (via ? after.findImported(old, folder, name) : after.findBeside(stub.path, name))
    if (now) {
      const isSame = now.declaration.isTypeAlias || index.isSameSignature(was.declaration, now.declaration)
      return isSame ? undefined : { reason: `it needs ${name}, whose signature changed` }
    }
    if (was.file.path !== stub.path) {
      return index.holders(folder, name).length ? undefined : { reason: `it needs ${name}, which is gone` }
    }
    if (!this.forwarded.has(name)) helpers.push(name)
    return undefined
  }
}

/** What was kept, in its old order, each under its old comment and a note. */
export function keptBlocks({ oldText }: StubContext, kept: readonly KeptDeclaration[]): string[] {
  return kept
    .toSorted((a, b) => a.declaration.span.start - b.declaration.span.start)
    .map(({ declaration: { name, span }, code }) => {
      const lines = commentAbove(oldText, span.start).text.match(/\/\/.*/g) ?? []
      const prose = lines.filter((line) => !line.startsWith('//go:'))
      while (prose.at(-1) === '//') prose.pop()
      const directives = lines.filter((line) => line.startsWith('//go:'))
      const paragraphs = [prose, [keptNote(name)], directives].filter((paragraph) => paragraph.length)
      return `${paragraphs.map((paragraph) => paragraph.join('\n')).join('\n//\n')}\n${code}`
    })
}
