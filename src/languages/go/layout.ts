import { unchangedImport } from '../kit/import-list.js'
import type { Block, ImportItem, ImportRequest, Layout } from '../layout.js'
import { lineEnd, lineEndingOf, replaceSpans, textOf } from '../spans.js'
import { bindImports, bindReferences, type BoundImport } from './resolution/bindings.js'
import type { Packages } from './resolution/packages.js'
import { editImports } from './stubs/import-edits.js'
import { loadAnalyser, type GoFile, type Import } from './syntax/file.js'
import { readLayout } from './syntax/layout.js'

const spelt = ({ alias, path }: Import): string => `${alias ?? ''} "${path}"`.trim()

/** A word, which no code can spell, for a blank import that a directive such as `go:embed` needs. */
const directiveWord = (path: string): string => `_ ${path}`

function withItems(block: Block, imports: readonly BoundImport[], directives: ReadonlySet<string>): Block {
  const own = imports.filter(({ spec }) => block.start <= spec.start && spec.start < block.end)
  // The comment above `import "C"` is C code, so that import is never rewritten.
  if (own.length === 0 || own.some(({ spec }) => spec.path === 'C')) return { ...block, kind: 'statement', name: '' }
  const items = own.map(({ spec, name }): ImportItem => {
    const blankWord = directives.has(spec.path) ? directiveWord(spec.path) : undefined
    return { specifier: spec.path, word: name === '_' ? blankWord : name === '.' ? undefined : name, text: spelt(spec) }
  })
  return { ...block, items, declares: items.flatMap(({ word }) => word ?? []) }
}

export async function layoutOf(packages: Packages, path: string): Promise<Layout | undefined> {
  const file = await packages.file(path)
  if (!file || file.unsure) return undefined
  const own = readLayout(file)
  const [imports, bindings] = await Promise.all([bindImports(packages, file), bindReferences(packages, file)])
  const directives = new Set(own.references.map(({ name }) => name))
  const references = [
    ...bindings.map(({ reference: { name, selected, start } }) => ({ name, selected, start })),
    ...own.references.map(({ name, start }) => ({ name: directiveWord(name), start })),
  ]
  return {
    blocks: own.blocks.map((block) => (block.kind === 'import' ? withItems(block, imports, directives) : block)),
    references: references.sort((a, b) => a.start - b.start),
    members: own.members,
  }
}

/** Lines of comment with no import directly below. */
const LONE_COMMENT = /^(?:[ \t]*\/\/.*\r?\n)+(?=\r?\n|\))/gm

/** Drops the comments that stood above imports which are now gone. */
function withoutOrphans(edited: string, model: string): string {
  const alwaysAlone = new Set(model.match(LONE_COMMENT))
  return edited
    .replace(LONE_COMMENT, (comment) => (alwaysAlone.has(comment) ? comment : ''))
    .replace(/(?<=\(\r?\n)(?:\r?\n)+|(?<=\n)(?:\r?\n)+(?=\r?\n|\))/g, '')
}

/** Edits the model that has most of the items, so that its groups and comments stay. */
export async function writeImport(request: ImportRequest): Promise<string> {
  const unchanged = unchangedImport(request)
  if (unchanged !== undefined) return unchanged
  const read = await loadAnalyser()
  const wanted = new Set(request.items.map(({ text }) => text))
  const heading = `package p${lineEndingOf(request.models[0]?.text ?? '')}`
  const shared = (file: GoFile): number => file.imports.filter((spec) => wanted.has(spelt(spec))).length
  const [base, ...others] = request.models
    .map((model) => heading + textOf(model.text, model.block))
    .map((text) => ({ text, file: read(text, 'p.go') }))
    .sort((a, b) => shared(b.file) - shared(a.file))
  if (!base) return ''
  const remove = new Set(base.file.imports.filter((spec) => !wanted.delete(spelt(spec))))
  const add = others.flatMap(({ text, file }) =>
    file.imports
      .filter((spec) => wanted.delete(spelt(spec)))
      .map((spec) => ({ ...spec, comment: /\/\/.*/.exec(text.slice(spec.end, lineEnd(text, spec.end)))?.[0] })),
  )
  const edits = editImports(base.text, base.file, { add, remove, modulePath: undefined })
  return withoutOrphans(replaceSpans(base.text, edits), base.text).slice(heading.length)
}
