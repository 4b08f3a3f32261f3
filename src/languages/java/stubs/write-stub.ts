import { isRefused, type Refused } from '../../kit/kept-code.js'
import { forwardEach } from '../../kit/stub-writer.js'
import type { Forward, StubRequest, WrittenStub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { indentationAt, lineEnd, replaceSpans, withLineEndsOf, type Replacement } from '../../spans.js'
import { importText } from '../layout.js'
import { declarationsAt } from '../project.js'
import { readFile } from '../resolution/classes.js'
import { mainType, signatureSpans, sitesIn, type Import, type JavaFile, type JavaType } from '../syntax/model.js'
import { findsTwice, keywordsOf, markOf, type Forwarder, type StubContext } from './context.js'
import { forwardStatic } from './forwarder.js'
import { editImports } from './import-edits.js'
import { CLASS_QUESTIONS } from './reflection.js'
import { subclassOf } from './subclass.js'

/** The old file's imports that the forwarders' signatures need. A name that none binds may come from any wildcard. */
function importsFor(
  { imports, packageName }: JavaFile,
  forwarders: readonly Forwarder[],
  { after }: StubContext,
): Import[] {
  const sites = forwarders.flatMap(({ models }) => models.flatMap((member) => sitesIn(member, signatureSpans(member))))
  const words = sites.filter(({ on }) => !on).map(({ name }) => name)
  const isBeside = (word: string): boolean =>
    after.named(`${word}.java`).some((path) => path.includes(packageName.replaceAll('.', '/')))
  const hasUnbound = words.some((word) => !imports.some((found) => found.word === word) && !isBeside(word))
  const survives = (found: Import): boolean =>
    !found.isStatic &&
    (found.name.startsWith('java') ||
      after.paths().some((path) => path.includes(`${found.name.replaceAll('.', '/')}/`)))
  return imports.filter((found) =>
    found.word === undefined ? hasUnbound && survives(found) : words.includes(found.word),
  )
}

const indented = (lines: readonly string[], indent: string): string =>
  lines.map((line) => `\n${line && indent + line}`).join('')

/** Each forwarder goes where its old declaration stood: after the nearest earlier member that is still there. */
function intoClass(context: StubContext, current: JavaType, forwarders: readonly Forwarder[]): string {
  const { old, indent } = context
  const { file, heading } = current
  const insertions = forwarders.map(({ lines, models: [model] }): Replacement => {
    const earlier = old.members.filter(({ start, isImplicit }) => !isImplicit && start < (model?.start ?? 0)).reverse()
    const previous = earlier.flatMap(
      ({ name }) => current.members.findLast((member) => member.name === name && !member.isImplicit) ?? [],
    )[0]
    const from = previous?.end ?? heading.end + 1
    const at = Math.min(lineEnd(file.text, from), current.end - 1)
    return {
      start: at,
      end: at,
      text: indented(previous ? lines : lines.slice(1), indent) + (at === current.end - 1 ? '\n' : ''),
    }
  })
  const edits = [...editImports(file, importsFor(old.file, forwarders, context)), ...insertions]
  return replaceSpans(
    file.text,
    edits.map((edit) => ({ ...edit, text: withLineEndsOf(file.text, edit.text) })),
  )
}

function wholeFile(context: StubContext, target: string, heading: string, forwarders: readonly Forwarder[]): string {
  const { file } = context.old
  const imports = importsFor(file, forwarders, context).map(importText).join('\n')
  const body = indented(forwarders.flatMap(({ lines }) => lines).slice(1), context.indent)
  const paragraphs = [
    file.text.slice(0, file.packageClause?.end ?? 0),
    imports,
    `${markOf(target)}\n${heading} {${body}\n}\n`,
  ]
  return withLineEndsOf(file.text, paragraphs.filter(Boolean).join('\n\n'))
}

async function contextOf(request: StubRequest, old: JavaType): Promise<StubContext> {
  const read = async (tree: SourceTree): Promise<JavaFile[]> =>
    (
      await Promise.all(
        (request.users ?? []).filter((path) => path.endsWith('.java')).map((path) => readFile(tree, path)),
      )
    ).filter((file) => file !== undefined)
  const first = old.members.find(({ isImplicit }) => !isImplicit)
  const indent = (first && indentationAt(old.file.text, first.start)) || '    '
  return { ...request, old, indent, callers: { before: await read(request.before), after: await read(request.after) } }
}

/** A deleted class stays as a subclass of the new one if it can, and else as a holder of its static members. */
export async function writeStub(request: StubRequest): Promise<WrittenStub> {
  const { stub, before, after } = request
  const [oldFile, currentFile] = await Promise.all([readFile(before, stub.path), readFile(after, stub.path)])
  const [old, current] = [oldFile, currentFile].map((file) => file && mainType(file))
  const refuseFile = ({ reason }: Refused): WrittenStub => ({ text: currentFile?.text ?? '', refused: [{ reason }] })
  if (!old || (currentFile && current?.id !== old.id))
    return refuseFile({ reason: 'its class is no longer in that file' })
  const context = await contextOf(request, old)
  const refused = stub.kept.map((name) => ({ name, reason: 'Java code is never copied' }))

  const own = stub.whole ? stub.forwards.find(({ name }) => name === old.name) : undefined
  const [successor] = await declarationsAt(after, own?.to ?? { path: stub.movedTo ?? '', name: old.name })
  const next = successor?.owner
  if (next?.id === old.id) return refuseFile({ reason: 'it keeps its full name, which cannot exist twice' })
  const twice = next?.name === old.name && findsTwice(context, old.name, old.file.packageName, next.file.packageName)
  if (twice) return refuseFile(twice)
  const subclass = own && next ? await subclassOf(context, next) : { reason: 'a Java class has no alias' }
  const isInherited = ({ name, to }: Forward): boolean =>
    name === old.name || (name === to.name && to.path === next?.file.path)
  if (next && !isRefused(subclass) && stub.forwards.every(isInherited)) {
    const visibleTo = { name: old.name, terms: CLASS_QUESTIONS }
    return { text: wholeFile(context, next.id, subclass.heading, [subclass]), refused, visibleTo }
  }

  const written = await forwardEach(stub.forwards, refused, async (forward): Promise<Forwarder | Refused> => {
    const [first] = await declarationsAt(before, { path: stub.path, name: forward.name })
    if (first?.kind === 'heading')
      return forward === own && isRefused(subclass) ? subclass : { reason: 'a Java class has no alias' }
    if (current?.kind === 'enum' || current?.kind === 'annotation') return { reason: `it stood in an ${current.kind}` }
    if (current?.members.some(({ name }) => name === forward.name))
      return { reason: 'its class still has a member of that name' }
    return forwardStatic(context, forward)
  })
  const forwarders = [...written.values()]
  if (current) return { text: intoClass(context, current, forwarders), refused }
  const [target] = await declarationsAt(
    after,
    stub.forwards.find(({ name }) => written.has(name))?.to ?? { path: '', name: '' },
  )
  if (!target) return refused.length ? { text: '', refused } : refuseFile({ reason: 'a Java class has no alias' })
  const hidden = { lines: ['', `private ${old.name}() {}`], models: [] }
  return {
    text: wholeFile(context, target.owner.id, `${keywordsOf(old.heading, ['public'])}final class ${old.name}`, [
      hidden,
      ...forwarders,
    ]),
    refused,
  }
}
