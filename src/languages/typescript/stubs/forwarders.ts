import type { Refused } from '../../kit/kept-code.js'
import type { Forward } from '../../language.js'
import { exportsOf, factsAt } from '../project.js'
import { packageOf } from '../resolution/packages.js'
import { isDeclaration, isTypeScript } from '../syntax/file-kinds.js'
import type { Facts } from '../syntax/facts.js'
import { FORBIDS_REEXPORTS } from './directives.js'
import type { OpenStub } from './open-stub.js'
import { offerAt, type Offer } from './offers.js'

/** One old name, and how its file gets at the thing. */
export interface Forwarder {
  name: string
  /** Missing for a name of the file itself. */
  specifier?: string | undefined
  /** The name there. Missing for the module as a whole. */
  source?: string | undefined
  typeOnly?: boolean | undefined
  /** A JSDoc type, with its type parameters. It does not exist at run time. */
  typedef?: string[] | undefined
  /** Looked up at each use, because the other module may be half loaded when this one is, or may be assigned to. */
  lazy?: 'cycle' | 'assigned' | undefined
  /** Where it went, for the comment. */
  path?: string | undefined
}

async function typeParametersOf({ after }: OpenStub, { place, definition }: Offer): Promise<string[]> {
  const text = (await after.read(place.path))?.slice(definition?.span.start, definition?.span.end) ?? ''
  const tags = text.matchAll(/@template\s+(?:\{[^{}\n]*\}\s*)?\[?(\w+(?:,\s*\w+)*)/g)
  return [...tags].flatMap(([, names = '']) => names.split(/,\s*/))
}

/** Why `require` cannot give what the old name gave. */
async function commonJsObstacle(opened: OpenStub, { name, to }: Forward, offer: Offer): Promise<string | undefined> {
  const { after, current, format, oldFacts } = opened
  const target = await factsAt(after, offer.place.path)
  const isNative = to.path.endsWith('.mjs') || (await packageOf(after, to.path))?.manifest.type === 'module'
  if (target?.format === 'module' && isNative) return 'CommonJS cannot require an ES module'
  if (offer.definition?.kind === 'variable' && exportsOf(oldFacts).get(name)?.kind === 'variable') {
    return 'a CommonJS variable cannot be aliased'
  }
  if (format === 'assignment' && (current || name !== 'default')) return 'a file with `export =` has no other export'
  if (name === 'default' && current?.facts.format === 'commonjs') return 'its file now exports something else'
  return /exports\s*=\s*Object\.freeze/.test(current?.source.text ?? '') ? 'its file freezes its exports' : undefined
}

function isGlobal({ isScript, globals, definitions }: Facts, name: string): boolean {
  return [...globals, ...(isScript ? definitions : [])].some((found) => found.name === name && !found.exported)
}

/** The forwarder, or why there can be none. Nothing where the file already does the forwarding. */
export async function forwarderFor(opened: OpenStub, forward: Forward): Promise<Forwarder | Refused | undefined> {
  const { stub, before, after, current, format } = opened
  const { name, to } = forward
  if (isGlobal(opened.oldFacts, name)) {
    // Loading the moved file declares it again.
    const target = to.path === stub.movedTo && to.name === name ? await factsAt(after, to.path) : undefined
    return target && isGlobal(target, name) ? undefined : { reason: 'a global cannot be forwarded' }
  }
  const [old, offer] = await Promise.all([offerAt(before, { path: stub.path, name }), offerAt(after, to)])
  // A CommonJS module always has a default, and whatever hangs on that comes along with it.
  if (format !== 'module' && old && !old.definition && (name === 'default' || !offer)) return undefined
  if (!offer) return { reason: `${to.path} does not export ${to.name}` }
  if (current && exportsOf(current.facts).has(name)) {
    const own = await offerAt(after, { path: stub.path, name })
    const isSame = own?.place.path === offer.place.path && own.place.name === offer.place.name
    return isSame ? undefined : { reason: 'its file still exports something else by that name' }
  }
  if (offer.typeOnly && old && !old.typeOnly) return { reason: 'it is now only a type' }

  const typeOnly = offer.typeOnly || old?.typeOnly
  const isOwn = to.path === stub.path
  const specifier = await opened.specifierFor(to.path)
  const forwarder: Forwarder = { name, specifier, source: to.name, typeOnly, path: to.path }
  if (typeOnly && !isTypeScript(stub.path)) return { ...forwarder, typedef: await typeParametersOf(opened, offer) }

  const obstacle = format === 'module' ? undefined : await commonJsObstacle(opened, forward, offer)
  if (obstacle) return { reason: obstacle }
  const local = isOwn ? current?.source.exports.find((found) => found.name === to.name)?.local : undefined
  if (local !== undefined) return { ...forwarder, specifier: undefined, source: local }
  if (format !== 'module' && to.name === 'default' && (await factsAt(after, to.path))?.format !== 'module') {
    forwarder.source = undefined
  }
  if (isOwn || typeOnly || isDeclaration(stub.path)) return forwarder
  const directive = opened.directives.find((found) => FORBIDS_REEXPORTS.test(found))
  if (directive) return { reason: `a file marked '${directive}' cannot re-export it` }
  if (forward.assigned && format !== 'module') return { ...forwarder, lazy: 'assigned' }
  if (!current) return forwarder

  const cycle = await opened.cycleWith(to.path)
  if (format !== 'module') return { ...forwarder, lazy: cycle === 'none' ? undefined : 'cycle' }
  return cycle === 'fatal'
    ? { reason: `forwarding to ${to.path} would close an import cycle that fails at load` }
    : forwarder
}
