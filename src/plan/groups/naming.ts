import { clip } from '../../clip.js'
import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import { groupBy } from '../../collections.js'
import { isContainer, sharedArea, TESTS, TOP_LEVEL, type Area } from './areas.js'
import { isCompanion, isDocument, isTestFile, stemOf, subjectOf } from '../changes/file-kinds.js'
import type { Candidate, GroupRequest } from './request.js'
import type { Unit } from './units.js'

export interface Description {
  /** Names for the part, best first. */
  names: string[]
  /** What the title calls its files. */
  subject: string
}

const TITLE_LIMIT = 256
const SHORT_NAME = 40

/** Says what sets some of the units apart from all the others. */
export function describer(all: readonly Unit[]): (units: readonly Unit[], team?: string) => Description {
  const within = groupBy(
    all.flatMap(({ area }) => area.map((_, depth) => keyOf(area.slice(0, depth + 1)))),
    (key) => key,
  )
  const directlyIn = groupBy(all, ({ area }) => keyOf(area))

  return (units, team) => {
    const area = sharedArea(units.map((unit) => unit.area))
    const isFlat = units.every((unit) => unit.area.length === area.length)
    const isWhole = (isFlat ? directlyIn : within).get(keyOf(area))?.length === units.length
    const place = describeArea(area, units)
    const filesSayMore =
      isVague(area) && units.length <= 3 && !(units.length > 1 && units.every(({ main }) => isDocument(main)))
    if (isWhole && !filesSayMore) return place
    const members = describeMembers(units, area.length)
    const teamFiles = team !== undefined && { names: [team, ...members.names], subject: `the files of ${team}` }
    if (area.length === 0) return teamFiles || members

    const qualified = shortFirst(place.names.flatMap((name) => members.names.map((member) => qualify(name, member))))
    if (isVague(area)) return { names: [...members.names, ...qualified], subject: members.subject }
    return { names: qualified, subject: `${place.subject} (${members.subject})` }
  }
}

/** A member's name after its place's, less the first words if the place has them: `actions-align` for actionAlign. */
function qualify(place: string, member: string): string {
  const singular = (word: string): string => word.replace(/s$/, '')
  const said = new Set(place.split(/[-/]/).map(singular))
  const words = member.split(/[-/,\s]+/)
  const fresh = words.findIndex((word) => !said.has(singular(word)))
  return [place, ...(fresh === -1 ? [] : words.slice(words[fresh] === 'and' ? 0 : fresh))].join('-')
}

function shortFirst(names: readonly string[]): string[] {
  return names.toSorted((a, b) => Math.max(a.length, SHORT_NAME) - Math.max(b.length, SHORT_NAME))
}

function keyOf(area: Area): string {
  return area.join('\0')
}

function isVague(area: Area): boolean {
  return area.length === 1 && (area[0] === TOP_LEVEL || isContainer(area[0] ?? ''))
}

function describeArea(area: Area, units: readonly Unit[]): Description {
  const paths = units.flatMap((unit) => unit.paths)
  const folders = area.filter((name) => name !== TESTS && name !== TOP_LEVEL).map(baseNameOf)
  const words = folders.every(isContainer) ? folders : folders.filter((name) => !isContainer(name))
  const label = words.slice(-2).join('/')
  const suffix = paths.every(isTestFile) ? 'tests' : paths.every(isDocument) && !/^docs?\b/.test(label) ? 'docs' : ''
  if (label === '' && suffix !== '') return { names: [suffix], subject: `the ${suffix}` }
  if (label === '') return { names: [TOP_LEVEL], subject: 'the top-level files' }

  const folder = commonFolder(paths)
  const stems = [words.at(-1) ?? '', label, words.join('-'), folder, `${label}-code`].filter((stem) => stem !== '')
  const names = stems.map((stem) => (suffix === '' ? stem : `${stem}-${suffix}`).replaceAll('_', '-').toLowerCase())
  if (suffix === '' && label === 'docs') return { names, subject: 'the docs' }
  if (suffix === '' && isVague(area)) return { names, subject: `the top level of ${label}` }
  return { names, subject: suffix === '' ? label : `the ${label} ${suffix}` }
}

/** By the folders or files that the units lie in, just below the area that they share. */
function describeMembers(units: readonly Unit[], depth: number): Description {
  const labelOf = ({ area, main }: Unit): string => {
    const folder = area[depth]
    if (folder !== undefined && !isVague([folder])) return baseNameOf(folder)
    if (units.length === 1 && isDocument(main)) return baseNameOf(main)
    return isCompanion(main) ? subjectOf(main) : stemOf(main)
  }
  const members = [...groupBy(units, labelOf)]
  const labels = members.map(([label]) => label)
  const phrase = (name: string, subject: string): Description => ({
    names: shortFirst([name, `${labels[0]}-and-more`].map(inWords)),
    subject,
  })

  if (labels.length === 1)
    return { names: [labels[0]!, units[0]!.main.replace(/\.\w+$/, '')].map(inWords), subject: labels[0]! }
  if (labels.length <= 3) {
    const list = `${labels.slice(0, -1).join(', ')} and ${labels.at(-1)}`
    return phrase(list, list)
  }
  const linesIn = (own: readonly Unit[]): number => own.reduce((sum, { lines }) => sum + lines, 0)
  const [first, second] = members.sort(([, a], [, b]) => linesIn(b) - linesIn(a)).map(([label]) => label)
  return phrase(`${first}-and-more`, `${first}, ${second} and ${labels.length - 2} more`)
}

/** `array-lit` for array_lit, ArrayLit or array.lit. */
function inWords(name: string): string {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1-$2')
    .replace(/[_.]+/g, '-')
    .toLowerCase()
}

/** Text from a file or a path, made fit for a title. */
export function oneLine(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\s]+/gu, ' ')
}

/** Where the moved code went, if at least half of the candidates follow it there. */
export function followedDestination(candidates: readonly Candidate[], request: GroupRequest): string | undefined {
  return candidates.filter(({ ports }) => ports).length * 2 >= candidates.length ? request.destination : undefined
}

export function titleOf(subject: string, candidates: readonly Candidate[], request: GroupRequest): string {
  const { base, head } = request
  const destination = followedDestination(candidates, request)
  const paths = candidates.flatMap((candidate) => candidate.paths)
  // Where no move explains a lone file, its path says more than its folder does.
  const changed = new Set(paths).size === 1 ? paths[0] : subject
  let title = `Update ${changed}`
  if (destination !== undefined) {
    const module = moduleName(destination, request)
    const bringsIt = paths.includes(destination) && !base.has(destination)
    title = bringsIt ? `Move code to ${module}, with its callers` : `Port ${subject} to ${module}`
  } else if (paths.every((path) => base.has(path) && !head.has(path))) title = `Remove ${changed}`
  else if (paths.every((path) => head.has(path) && !base.has(path))) title = `Add ${changed}`
  return clip(oneLine(title), TITLE_LIMIT)
}

/** `common/money` for src/common/money.ts. A Go file goes by its folder, as does one of many in a new folder. */
function moduleName(path: string, { base, head }: GroupRequest): string {
  const folder = folderOf(path)
  const stem = stemOf(path)
  const isOneOfMany = !base.hasFolder(folder) && head.filesIn(folder).filter((file) => !isCompanion(file)).length > 2
  const goesByFolder = isOneOfMany || path.endsWith('.go') || /^(index|__init__)$/.test(stem)
  const names = [...folder.split('/'), goesByFolder ? '' : stem].filter((name) => name !== '')
  const telling = names.filter((name) => !isContainer(name))
  return [...new Set((telling.length > 0 ? telling : names).slice(-2))].join('/') || path
}
