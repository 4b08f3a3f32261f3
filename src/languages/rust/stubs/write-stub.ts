import { reach } from '../../../collections.js'
import { isRefused, type Refused } from '../../kit/kept-code.js'
import { stubWriter, type StubFile } from '../../kit/stub-writer.js'
import type { Forward } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { replaceSpans, withLineEndsOf } from '../../spans.js'
import { cratesOf, type Module, moduleNamed } from '../resolution/crates.js'
import { boundIn, endOf, follow, isVisible, lookUp, pathsIn, reachOf, type Step } from '../resolution/names.js'
import { interfaceOf, usageIn } from '../resolution/usage.js'
import { loadAnalyser } from '../syntax/file.js'
import { conditionsOf, isModLine, type Item } from '../syntax/items.js'
import { isCapitalised } from '../syntax/walker.js'
import { lastItemOf, type Position, type Spelling, spellPlace } from './paths.js'
import { editImports, withParagraphs } from './statements.js'

interface Draft extends StubFile {
  old: Module
  position: Position
  /** The module as the change leaves it; missing where its file is gone. */
  host: Module | undefined
}

interface Forwarder {
  code: string
  /** The file's own imports of the new name, which the forwarder takes the place of. */
  replaced: Item[]
}

/** Whether a module, or one that imports all of it, means another crate or the prelude by a name. */
function takesFromOutside(module: Module, name: string): boolean {
  const sourcesOf = (user: Module): Module[] =>
    boundIn(user.body, '*').flatMap((glob) => follow(user, glob)[0]?.module ?? [])
  return [...module.crate.files.values()]
    .flatMap(pathsIn)
    .some(
      ({ use, module: user }) =>
        use.segments[0]?.name === name &&
        (use.segments.length > 1 || use.role === 'import' || isCapitalised(name)) &&
        !lookUp(user, name).length &&
        reach([user], sourcesOf).has(module),
    )
}

/** The place that a deleted file's module would have, if `mod` lines can lead there again. */
async function vacancyOf(old: Module, after: SourceTree): Promise<Position | Refused> {
  const crate = (await cratesOf(after).moduleAt(old.crate.path))?.crate
  if (crate?.path !== old.crate.path) return { reason: 'its crate is gone' }
  for (let module = old; module.parent && module.declaration; module = module.parent) {
    const parent = moduleNamed(crate, module.parent.names)
    const isPlain = isModLine(module.declaration) && module.declaration.parent === module.parent.file.root
    if (!isPlain || parent?.body.parent) return { reason: 'a macro or an inline module declares it' }
    if (after.has(module.file.path)) return { reason: `${module.file.path} is now another module` }
    if (!parent) continue
    const { name } = module.declaration
    const isTaken =
      lookUp(parent, name).some((route) => route.module ?? route.outside) || takesFromOutside(parent, name)
    return isTaken ? { reason: `its module's name now means something else` } : { crate, names: old.names }
  }
  return { reason: 'its crate is gone' }
}

async function open(file: StubFile): Promise<Draft | Refused> {
  const [old, host] = await Promise.all(
    [file.before, file.after].map((tree) => cratesOf(tree).moduleAt(file.stub.path)),
  )
  const unsure = old ? (old.file.unsure ?? host?.file.unsure) : 'it cannot be read'
  if (unsure || !old) return { reason: unsure ?? '' }
  const position = host ?? (await vacancyOf(old, file.after))
  return isRefused(position) ? position : { ...file, old, host, position }
}

/** The old visibility, or `pub(crate)` where that is all that the new name and the old callers have. */
function visibilityFor({ old, position }: Draft, item: Item, { route }: Spelling): string | undefined {
  const covers = (names: readonly string[] | undefined): boolean =>
    route.chain.every((step) =>
      names ? isVisible(step, { crate: position.crate, names: [...names] }) : !reachOf(step),
    )
  if (covers(reachOf({ module: old, item }))) return item.visibility
  const isPassedOn = usageIn(old.crate)
    .get(item)
    ?.some(({ use }) => use.role === 'import' && use.item.visibility === 'pub')
  return covers([]) && !isPassedOn && !interfaceOf(old.crate).has(item) ? 'pub(crate)' : undefined
}

async function forward(draft: Draft, { name, to }: Forward): Promise<Forwarder | Refused> {
  const { old, host, position, after, stub } = draft
  const item = lookUp(old, name).find(({ chain }) => !isModLine((chain[0] as Step).item))?.chain[0]?.item
  if (!item) return { reason: 'a macro may declare it' }
  const isOwnName = (step: Step): boolean => step.module.file.path === stub.path && step.name === name
  const spelling = await spellPlace(after, position, to, isOwnName)
  if (isRefused(spelling)) return spelling
  const { segments, lines, route } = spelling
  if (item.kind === 'macro' || endOf(route)?.item.kind === 'macro')
    return { reason: 'a macro is found by where it stands' }
  const visibility = visibilityFor(draft, item, spelling)
  if (visibility === undefined) return { reason: `${to.name} is less visible than it was` }

  const rivals = host ? lookUp(host, name).filter((found) => !found.module || item.kind !== 'function') : []
  const wouldHide = host && item.kind !== 'function' && takesFromOutside(host, name)
  if (wouldHide || rivals.some((rival) => lastItemOf(rival) !== lastItemOf(route)))
    return { reason: 'its file now gives that name another meaning' }

  // A name that is defined once for each platform needs no condition.
  const gates = [...lines, ...route.chain].filter((step) => boundIn(step.module.body, step.item.name).length === 1)
  const conditions = new Set(gates.flatMap((step) => conditionsOf(step.item)))
  const path = segments.join('::')
  // Other crates may have reached it only through a re-export, which now leads elsewhere.
  const wasPassedOn =
    interfaceOf(old.crate).has(item) && !!old.declaration && !interfaceOf(old.crate).has(old.declaration)
  const allowance = `#[allow(unused_imports${wasPassedOn ? ', unreachable_pub' : ''})]`
  const statement = `${visibility} use ${path}${to.name === name ? '' : ` as ${name}`};`.trimStart()
  return {
    code: [`// Stub: moved to ${path}.`, ...conditions, allowance, statement].join('\n'),
    replaced: host ? boundIn(host.body, name).filter(({ kind }) => kind === 'import') : [],
  }
}

async function render(
  { stub, host, old, oldText }: Draft,
  forwarders: ReadonlyMap<string, Forwarder>,
): Promise<string> {
  const all = [...forwarders.values()]
  const licence = /^(?:\/\/(?![/!]).*\r?\n)+\r?\n|^\/\*(?![*!])[^]*?\*\/\s*\n/.exec(oldText)?.[0] ?? ''
  const gates = old.body.children
    .map(({ start, end }) => oldText.slice(start, end))
    .filter((code) => code.startsWith('#![cfg('))
  const text = host
    ? replaceSpans(host.file.text, editImports(host.file, new Set(all.flatMap(({ replaced }) => replaced)), []))
    : licence + withLineEndsOf(oldText, [`//! Stub: the code of this module has moved.`, ...gates, ''].join('\n'))
  const file = (await loadAnalyser())(text || withLineEndsOf(oldText, '\n'), stub.path)
  return all.length
    ? withParagraphs(
        file,
        all.map(({ code }) => code),
      )
    : text
}

export const writeStub = stubWriter<Draft, Forwarder, never>({
  open,
  forward,
  copier: () => ({ keep: async () => ({ reason: 'splitbot copies no Rust code' }) }),
  render,
})
