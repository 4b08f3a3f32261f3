import type { Spot } from '../../../constraints.js'
import { baseNameOf } from '../../../source-tree.js'
import { type Span, textOf } from '../../../spans.js'
import { withChildren } from '../blocks.js'
import { filesAt } from '../lookup.js'
import { contains, type Source } from '../source.js'
import type { Offer } from './offers.js'
import { type Orders, OTHER, type Side, SIDES, spotOf, spotOfImport } from './orders.js'

/** A spot for each block of code in a span of a file. */
export function codeIn(
  side: Side,
  { path, blocks, text }: Source,
  span: Span = { start: 0, end: text.length },
): Spot[] {
  const code = withChildren(blocks).filter((block) => block.kind !== 'import' && contains(span, block))
  return blocks.length ? code.map(({ start }) => spotOf(side, { path, start })) : [{ path, side }]
}

/** A mixin, label or directive that comes or goes may change what any code beside it means. */
function tieContexts(orders: Orders, side: Side, source: Source): void {
  const other = orders.sources[OTHER[side]].get(source.path)
  const countIn = ({ text, contexts }: Source, spelt: string): number =>
    contexts.filter((span) => textOf(text, span) === spelt).length
  for (const context of source.contexts) {
    const spelt = textOf(source.text, context)
    if (other && countIn(other, spelt) >= countIn(source, spelt)) continue
    const [own, code] = [[spotOf(side, { ...source, start: context.start })], codeIn(side, source, context.scope)]
    const reason = `the code of ${source.path} may depend on "${spelt.split(/\r?\n/, 1)[0]}"`
    if (other) orders.tie(own, code, reason)
    else orders.serve(side, own, code, reason)
  }
}

/** What a file takes in on this side alone, where no name in its code shows who needs it. */
function provisionsOf(orders: Orders, side: Side, path: string): Spot[] {
  const [source, other] = [side, OTHER[side]].map((at) => orders.sources[at].get(path))
  if (!source) return []
  const spelt = new Set(source.mentions.map(({ name }) => name))
  const shared = new Set(other?.provisions.map((span) => textOf(other.text, span)))
  const imports = orders.ownImports(side, path).filter(({ word }) => word === undefined || !spelt.has(word))
  const statements = source.provisions.filter((span) => !shared.has(textOf(source.text, span)))
  return [
    ...imports.map((found) => spotOfImport(side, path, found)),
    ...statements.map(({ start }) => spotOf(side, { path, start })),
  ]
}

function orderImports(orders: Orders, side: Side, source: Source): void {
  const { path } = source
  const unspelt = (at: Side): Spot[] => provisionsOf(orders, at, path)
  const reason = `any code of ${path} may need what it imports`
  orders.serve(side, unspelt(side), codeIn(side, source), reason)
  if (side === 'after') orders.serve(side, unspelt('after'), unspelt('before'), reason)

  if (source.profile.lookup.by !== 'include') return
  // A file may rely on what its headers include, or make up for what they no longer do.
  for (const header of source.imports.flatMap(({ specifier }) => filesAt(orders.change[side], source, specifier))) {
    const passedOn = provisionsOf(orders, side, header)
    const users = [...codeIn(side, source), ...unspelt(OTHER[side])]
    orders.serve(side, passedOn, users, `${path} may need what ${header} includes`)
  }
}

/** An imported namespace must hold something. */
function orderNamespaces(orders: Orders, side: Side, { path }: Source, offers: readonly Offer[]): void {
  for (const found of orders.ownImports(side, path).filter(({ word }) => word === undefined)) {
    const { specifier } = found
    const isInside = (namespace: string): boolean => `${namespace}.`.startsWith(`${specifier}.`)
    const others = [...orders.sources[OTHER[side]].values()]
    const lasts = others.some(
      ({ namespaces, imports }) => namespaces.some(isInside) || imports.some((own) => own.specifier === specifier),
    )
    const contents = offers.filter(({ own }) => own[side].some(({ namespace, owner }) => !owner && isInside(namespace)))
    const [providers, user] = [contents.flatMap(({ spots }) => spots), [spotOfImport(side, path, found)]]
    if (!lasts) orders.serve(side, providers, user, `${specifier} must not be empty`, { isChoice: true })
  }
}

/** An autoloader expects a file to define what it is named after. */
function orderNamesake(orders: Orders, { path, entities, profile: { lookup } }: Source): void {
  if (lookup.by === 'include' || orders.sources.before.has(path)) return
  const namesakes = entities.filter(({ kind, name }) => kind === 'type' && lookup.fileOf(name) === baseNameOf(path))
  const spots = namesakes.map((entity) => spotOf('after', entity))
  orders.serve('after', spots, [{ path, side: 'after' }], `${path} must define what it is named after`)
}

/** The order that imports and other surrounding statements ask for. */
export function orderBySurroundings(orders: Orders, offers: readonly Offer[]): void {
  for (const side of SIDES) {
    for (const source of orders.sources[side].values()) {
      tieContexts(orders, side, source)
      orderImports(orders, side, source)
      orderNamespaces(orders, side, source, offers)
      if (side === 'after' && orders.profile.autoloads) orderNamesake(orders, source)
    }
  }
}
