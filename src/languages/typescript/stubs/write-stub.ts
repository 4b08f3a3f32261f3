import { memoize } from '../../../caches.js'
import type { Refused } from '../../kit/kept-code.js'
import { targetsOf } from '../../kit/stub-index.js'
import { forwardEach, stubWriter, type StubFile } from '../../kit/stub-writer.js'
import type { StubRequest, WrittenStub } from '../../language.js'
import { cycleKind } from '../order/load-graph.js'
import { factsAt } from '../project.js'
import { packageOf } from '../resolution/packages.js'
import type { Source } from '../syntax/facts.js'
import { isComponent, isDeclaration, isTypeScript } from '../syntax/file-kinds.js'
import { keepComponent } from './components.js'
import { directivesOfStub } from './directives.js'
import type { OpenStub } from './open-stub.js'
import { endOfImports, headerOf } from './file-parts.js'
import { forwarderFor, type Forwarder } from './forwarders.js'
import { keptText, type KeptText } from './kept-code.js'
import { Keeper, type KeptPart } from './kept.js'
import { openFile } from './open-file.js'
import { forwarderLines, forwarderParagraphs, movedComment } from './render.js'
import { habitOf, isUnproven, specifierFor } from './specifiers.js'
import { Style } from './style.js'
import { canPassOnWhole, isPlainlyMoved, loadLine, lostWildcards, wildcardLine } from './wildcards.js'

const RUNS_ONLY_AS_MAIN = /^\ufeff?#![^]*(?:require\.main\b|import\.meta\.main\b)/

async function formatOf({ stub, before }: StubRequest, sources: readonly Source[]): Promise<OpenStub['format']> {
  for (const { format } of sources) if (format !== 'script') return format
  const isModule = (await packageOf(before, stub.path))?.manifest.type === 'module' || stub.path.endsWith('.mjs')
  return isTypeScript(stub.path) || (isModule && !stub.path.endsWith('.cjs')) ? 'module' : 'commonjs'
}

/** The paragraphs that send callers on to the new places. */
async function forwardingCode(opened: OpenStub, forwarders: readonly Forwarder[]): Promise<string[]> {
  const { stub, format, current } = opened
  const { movedTo } = stub
  const specifier = movedTo === undefined || current ? undefined : await opened.specifierFor(movedTo)
  if (movedTo !== undefined && specifier !== undefined && (await canPassOnWhole(opened, forwarders))) {
    const isCovered = (forwarder: Forwarder): boolean =>
      isPlainlyMoved(opened, forwarder) && (format !== 'module' || forwarder.name !== 'default')
    const rest = forwarders.filter((forwarder) => !isCovered(forwarder))
    const lines = forwarderLines(
      opened,
      rest.filter(({ path }) => path === movedTo),
    )
    return [
      [movedComment(movedTo), wildcardLine(opened, { specifier, identical: true }), ...lines].join('\n'),
      ...forwarderParagraphs(
        opened,
        rest.filter(({ path }) => path !== movedTo),
      ),
    ]
  }

  const lost = await lostWildcards(opened)
  const restored = await forwardEach(lost.forwards, opened.refused, (forward) => forwarderFor(opened, forward))
  const all = [...forwarders, ...restored.values()]
  const paragraphs = forwarderParagraphs(opened, all)
  const isLoaded = all.some(({ path, typeOnly }) => path === movedTo && !typeOnly)
  const holdsOnlyTypes = all.length > 0 && opened.oldFacts.definitions.every(({ kind }) => kind === 'type')
  if (movedTo !== undefined && specifier !== undefined && !isLoaded && !holdsOnlyTypes) {
    paragraphs.unshift(`${movedComment(movedTo)}\n${loadLine(opened, specifier)}`)
  }
  if (lost.wildcards.length === 0) return paragraphs
  // Ahead of the forwarders, which in CommonJS must have the last word.
  const wildcards = lost.wildcards.map((wildcard) => wildcardLine(opened, wildcard))
  const passedOn = ['// Passed on as before, until its callers have been ported', ...wildcards].join('\n')
  return paragraphs.toSpliced(all.some(({ name }) => name === 'default') ? 1 : 0, 0, passedOn)
}

function assemble(
  { old, current, style, format, directives }: OpenStub,
  forwarding: readonly string[],
  kept: KeptText,
): string {
  const imports = kept.imports.length > 0 ? [kept.imports.join('\n')] : []
  // A kept CommonJS default replaces the exports object, so the forwarders must follow it.
  const body = format === 'module' ? [...forwarding, ...kept.paragraphs] : [...kept.paragraphs, ...forwarding]
  if (!current) {
    const empty = style.statement(format === 'module' ? 'export {}' : 'module.exports = {}')
    return style.append(style.finish(headerOf(old, directives)), body.length > 0 ? [...imports, ...body] : [empty])
  }
  const { text } = current.source
  const at = format === 'module' ? endOfImports(current.source) : undefined
  if (at === undefined || imports.length === 0) return style.append(text, [...imports, ...body])
  return style.append(text.slice(0, at) + style.finish(`\n${imports.join('')}`) + text.slice(at), body)
}

async function open(request: StubFile): Promise<OpenStub | Refused> {
  const { stub, before, after, stubs } = request
  const [firstTarget] = targetsOf(stub)
  const [old, current, target] = await Promise.all([
    openFile(before, stub.path),
    openFile(after, stub.path),
    firstTarget === undefined ? undefined : openFile(after, firstTarget),
  ])
  if (!old || (!current && after.has(stub.path))) return { reason: 'it does not parse' }
  if (!current && RUNS_ONLY_AS_MAIN.test(old.source.text))
    return { reason: 'it is a program that checks how it was started' }

  const sources = current ? [current.source, old.source] : [old.source]
  const habit = await habitOf(before, stub.path)
  for (const path of isDeclaration(stub.path) ? [] : targetsOf(stub)) {
    const isLoaded = (await factsAt(after, path))?.definitions.some(({ kind }) => kind !== 'type') ?? true
    if (isLoaded && (await isUnproven(after, stub.path, await specifierFor(after, stub.path, path, habit), habit))) {
      return { reason: `only an alias leads to ${path}, and nothing shows that it is known at run time` }
    }
  }
  return {
    ...request,
    old: old.source,
    oldFacts: old.facts,
    current,
    format: await formatOf(request, sources),
    directives: await directivesOfStub(request),
    style: new Style(target ? [...sources, target.source] : sources),
    specifierFor: memoize((path) => specifierFor(after, stub.path, path, habit)),
    cycleWith: memoize((path) => cycleKind(after, stub.path, path, stubs)),
  }
}

const writeModule = stubWriter<OpenStub, Forwarder, KeptPart>({
  open,
  forward: forwarderFor,
  copier: (opened, forwarders) => new Keeper(opened, forwarders),
  async render(opened, forwarders, { parts }) {
    const forwarding = await forwardingCode(opened, [...forwarders.values()])
    return assemble(opened, forwarding, parts.length > 0 ? keptText(opened, parts) : { imports: [], paragraphs: [] })
  },
})

export function writeStub(request: StubRequest): Promise<WrittenStub> {
  return isComponent(request.stub.path) ? keepComponent(request) : writeModule(request)
}
