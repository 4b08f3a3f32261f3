import { isRefused } from '../../kit/kept-code.js'
import { indexStubs } from '../../kit/stub-index.js'
import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { type Replacement, replaceSpans } from '../../spans.js'
import { isPassedOn } from '../layout.js'
import { entryOf } from '../project.js'
import { cratesOf } from '../resolution/crates.js'
import { pathsIn, type Resolved, type Step } from '../resolution/names.js'
import type { Item } from '../syntax/items.js'
import { spellPlace } from './paths.js'
import { editImports } from './statements.js'

const stepsOf = ({ routes }: Resolved): Step[] => routes.flatMap(({ via, chain }) => [...via, ...chain])

/** An import keeps the name that its file knows, so that no other code changes. A longer path is spelt anew. */
export async function port(path: string, stubs: readonly Stub[], tree: SourceTree): Promise<string> {
  const top = await cratesOf(tree).moduleAt(path)
  if (!top || top.file.unsure) return (await tree.read(path)) ?? ''
  const [{ file }, index] = [top, indexStubs(stubs)]
  const forwardOf = ({ module, name }: Step): ReturnType<typeof index.forward> => index.forward(module.file.path, name)
  const [removed, ported, edits] = [new Set<Item>(), new Set<Resolved>(), [] as Replacement[]]
  const added: { beside: Item; tree: string }[] = []

  for (const found of pathsIn(top)) {
    const { use, module, routes } = found
    const route = routes.find((each) => !each.module && !each.isMissing)
    const entry = route && entryOf(route, path)
    const to = entry && forwardOf(entry)
    const spelling = to && (await spellPlace(tree, module, to, (step) => !!forwardOf(step)))
    if (!route || !spelling || isRefused(spelling) || (use.role === 'import' && !file.paths.includes(use))) continue
    const segments = spelling.segments.with(
      0,
      file.paths.includes(use) ? (spelling.segments[0] ?? '') : (use.segments[0]?.name ?? ''),
    )
    const named = (whole: readonly string[], name: string): string =>
      whole.join('::') + (name === whole.at(-1) ? '' : ` as ${name}`)
    const glob = route.chain[0]?.item
    if (use.role === 'import') {
      const rest = use.item.target.slice(route.length).filter((segment) => segment !== 'self')
      removed.add(use.item)
      added.push({ beside: use.item, tree: named([...segments, ...rest], use.item.name) })
    } else if (route.length > 1) {
      const isInMacro = file.text.startsWith('$', use.start - 1) || file.text.startsWith('$', use.start)
      const text = (isInMacro ? '$' : '') + segments.join('::')
      edits.push({
        start: use.start - Number(file.text[use.start - 1] === '$'),
        end: use.segments[route.length - 1]?.end ?? 0,
        text,
      })
    } else if (glob?.name === '*' && !glob.visibility) {
      added.push({ beside: glob, tree: named(segments, use.segments[0]?.name ?? '') })
    } else continue
    ported.add(found)
  }

  // An import of the old module goes once nothing else needs it.
  const needed = new Set(
    pathsIn(top).flatMap((found) => (ported.has(found) ? [] : stepsOf(found).map(({ item }) => item))),
  )
  for (const { item, module } of [...ported].flatMap(stepsOf)) {
    if (item.kind === 'import' && module.file === file && !needed.has(item) && !isPassedOn(top, item)) removed.add(item)
  }
  return replaceSpans(file.text, [...edits, ...editImports(file, removed, added)])
}
