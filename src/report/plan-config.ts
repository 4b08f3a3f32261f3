import { DEFAULT_CONFIG, type Config } from '../config/config.js'
import { commonFolder } from '../config/names.js'
import { exactPattern } from '../config/paths.js'
import { foldersAbove } from '../languages/source-tree.js'
import { groupBy } from '../collections.js'
import type { PartView, SplitView } from '../publish/view/types.js'
import { printableJson, unicodeEscape } from './words.js'

type Value = string | number | boolean | readonly Value[] | { readonly [key: string]: Value }

const SHARED_FILES = [
  '# Parts that share a file are not listed, since a named group keeps its files whole.',
  '# They are formed from the files that no group names, and may come out differently.',
]

/** A plan of what is left lacks the groups that have landed, so it makes no configuration for the whole change. */
export function showsConfig({ phase, landedParts }: SplitView): boolean {
  return phase === 'plan' && !landedParts
}

/** YAML that names the plan's groups. It gives the same plan when it is pasted back, or else opens by saying why not. */
export function planAsConfig({ parts, layout, config = DEFAULT_CONFIG }: SplitView): string {
  const allGroups = parts.filter(({ kind, files }) => kind === 'group' && files.length > 0)
  const writers = groupBy(
    parts.flatMap(({ kind, files }) => (kind === 'remove-stubs' ? [] : files)),
    (path) => path,
  )
  const groups = allGroups.filter(({ files }) => files.every((path) => writers.get(path)?.length === 1))
  const names = new Set(groups.map(({ name }) => name))
  const configured = new Map(config.groups.map((group) => [group.name, group]))
  const patternsOf = patternFinder(groups, parts)

  const lines = groups.flatMap((part) => {
    const group = configured.get(part.name)
    const lists = {
      reviewers: part.reviewers,
      labels: group?.labels ?? [],
      after: group?.after.filter((name) => names.has(name)) ?? [],
    }
    return [
      `  - name: ${yaml(part.name)}`,
      `    title: ${yaml(part.title)}`,
      ...Object.entries(lists).flatMap(([key, list]) => (list.length > 0 ? [`    ${key}: ${yaml(list)}`] : [])),
      '    paths:',
      ...patternsOf(part).map((pattern) => `      - ${yaml(pattern)}`),
    ]
  })
  const { groups: _, ...settings } = { ...config, layout, maxParts: Math.max(config.maxParts, allGroups.length) }
  const changed = Object.entries(settings)
    .filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(DEFAULT_CONFIG[key as keyof Config]))
    .map(([key, value]) => `${key}: ${yaml(value)}`)
  const caveat = groups.length < allGroups.length ? SHARED_FILES : []
  return [...caveat, groups.length > 0 ? 'groups:' : 'groups: []', ...lines, ...changed].join('\n')
}

/** A folder stands for a group's files where no other changed file lies under it. */
function patternFinder(groups: readonly PartView[], parts: readonly PartView[]): (group: PartView) => string[] {
  const partOf = new Map([...parts, ...groups].flatMap((part) => part.files.map((path) => [path, part] as const)))
  const soleOwner = new Map<string, PartView | undefined>()
  for (const [path, part] of partOf) {
    for (const folder of foldersAbove(path)) {
      soleOwner.set(folder, soleOwner.has(folder) && soleOwner.get(folder) !== part ? undefined : part)
    }
  }
  return (group) => {
    const widest = (path: string): string =>
      foldersAbove(path).findLast((folder) => folder !== '' && soleOwner.get(folder) === group) ?? path
    return [...groupBy(group.files, widest)].map(([place, files]) =>
      exactPattern(files.length > 1 && !files.includes(place) ? `${commonFolder(files)}/` : files[0]!),
    )
  }
}

function yaml(value: Value): string {
  if (typeof value === 'string') return scalar(value)
  if (typeof value !== 'object') return String(value)
  if (Array.isArray(value)) return `[${value.map(yaml).join(', ')}]`
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${key}: ${yaml(item)}`)
    .join(', ')} }`
}

/** Escapes what a Markdown block would have to alter, so that the text can be copied from one. */
function scalar(value: string): string {
  const isPlain =
    /^[\p{L}/._][\p{L}\p{N}/._() -]*$/u.test(value) && !/^(null|true|false|\.\w+|\/split.*)$| $/i.test(value)
  if (isPlain) return value
  const json = JSON.stringify(value).replace(/\\[\\bfr]/g, (escape) =>
    escape === '\\\\' ? escape : unicodeEscape(JSON.parse(`"${escape}"`) as string),
  )
  return printableJson(json).replace(/<(?=!)|`|#(?=\d)/g, unicodeEscape)
}
