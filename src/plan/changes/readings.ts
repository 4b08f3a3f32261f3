import { remembered } from '../../caches.js'
import { bisect, groupBy, mapInWindows } from '../../collections.js'
import { languageOf } from '../../languages/index.js'
import type { Outline, Project, Use } from '../../languages/language.js'
import type { Layout } from '../../languages/layout.js'
import { perTree, type SourceTree } from '../../languages/source-tree.js'
import type { Span } from '../../languages/spans.js'

/** Asks a file's language about it once for each tree. */
function reader<T>(
  read: (project: Project, path: string) => Promise<T>,
  absent: T,
): (tree: SourceTree, path: string) => Promise<T> {
  const answers = perTree(() => new Map<string, Promise<T>>())
  return (tree, path) =>
    remembered(answers(tree), path, async () => {
      const project = tree.has(path) ? await languageOf(path)?.open(tree) : undefined
      return project ? read(project, path) : absent
    })
}

export const outlineOf = reader<Outline | undefined>((project, path) => project.outline(path), undefined)
export const layoutOf = reader<Layout | undefined>((project, path) => project.layout(path), undefined)
export const usesOf = reader<Use[]>((project, path) => project.uses(path), [])
export const loadsOf = reader<string[] | undefined>(async (project, path) => project.loads?.(path), undefined)
export const moduleOf = reader<string | undefined>(
  async (project, path) => (await project.module?.(path)) ?? (await project.outline(path))?.module,
  undefined,
)

/** Leaves out the files whose text shows that they use none of the targets. */
export async function mayUse(
  tree: SourceTree,
  paths: readonly string[],
  targets: readonly string[],
): Promise<string[]> {
  const targetsIn = groupBy(targets, languageOf)
  const found = [...groupBy(paths, languageOf)].map(async ([language, own]) => {
    const [project, sought] = [await language?.open(tree), targetsIn.get(language)]
    return sought ? (project?.mayUse?.(own, sought) ?? own) : []
  })
  return (await Promise.all(found)).flat()
}

/** Reads the analysed ones among the files in one batch, and then works on a few at a time. */
export async function mapFiles<T>(
  tree: SourceTree,
  paths: readonly string[],
  map: (path: string) => Promise<T>,
): Promise<T[]> {
  await Promise.all(paths.filter(languageOf).map((path) => tree.read(path)))
  return mapInWindows(paths, map)
}

/** The items that start in one of the spans. `items` are in the order of the text. */
export function startingIn<T extends { start: number }>(items: readonly T[], spans: readonly Span[]): T[] {
  const firstFrom = (offset: number): number => bisect(items.length, (at) => (items[at] as T).start >= offset)
  return spans.flatMap(({ start, end }) => items.slice(firstFrom(start), firstFrom(end)))
}
