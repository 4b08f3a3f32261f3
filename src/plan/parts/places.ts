import { commonest, groupBy } from '../../collections.js'
import { commonFolder } from '../../config/names.js'
import { baseNameOf, folderOf } from '../../languages/source-tree.js'
import { series } from '../../series.js'
import type { Owners } from '../changes/codeowners.js'
import { isCompanion, isDocument, isTestFile, stemOf, subjectOf } from '../changes/file-kinds.js'
import type { Draft } from '../draft.js'
import { type Area, isContainer, sharedArea, TESTS, TOP_LEVEL } from '../partition/areas.js'
import type { Placed } from '../partition/by-place.js'
import { inWords } from './speech.js'

/** What a part that is cut by place is called. */
export interface Place {
  /** Wishes for its name, the best first. */
  names: string[]
  /** What its title calls its files. */
  subject: string
}

const keyOf = (area: Area): string => area.join('\0')
const slug = (text: string): string => inWords(text).replace(/[\s,/]+/g, '-')

function isVague(area: Area): boolean {
  return area.length === 1 && (area[0] === TOP_LEVEL || isContainer(area[0] ?? ''))
}

/** Says what sets some of the places apart from all the others. */
export function placeNamer(all: readonly Placed[], owners: Owners | undefined): (own: readonly Placed[]) => Place {
  const within = groupBy(
    all.flatMap(({ area }) => area.map((_, depth) => keyOf(area.slice(0, depth + 1)))),
    (key) => key,
  )
  const hasTeams = new Set(all.map(({ main }) => owners?.(main).join())).size > 1
  const directlyIn = groupBy(all, ({ area }) => keyOf(area))

  return (own) => {
    const area = sharedArea(own.map((placed) => placed.area))
    const isFlat = own.every((placed) => placed.area.length === area.length)
    const isWhole = (isFlat ? directlyIn : within).get(keyOf(area))?.length === own.length
    const [place, members] = [nameArea(area, own), nameMembers(own, area.length)]
    if (isWhole && !(isVague(area) && own.length <= 3)) return place
    const [team, otherTeam] = new Set(own.map(({ main }) => owners?.(main).join(' ') ?? ''))
    if (!area.length && hasTeams && otherTeam === undefined && /^@\S+$/.test(team ?? '')) {
      const name = baseNameOf(team?.slice(1) ?? '')
      return { names: [name, ...members.names], subject: `the files of ${name}` }
    }
    if (!area.length || isVague(area)) return members
    const names = place.names.flatMap((name) => members.names.map((member) => `${name}-${member}`))
    return { names, subject: `${place.subject} (${members.subject})` }
  }
}

function nameArea(area: Area, own: readonly Placed[]): Place {
  const paths = own.map(({ main }) => main)
  const folders = area.filter((name) => name !== TESTS && name !== TOP_LEVEL).map(baseNameOf)
  const words = folders.every(isContainer) ? folders : folders.filter((name) => !isContainer(name))
  const label = words.slice(-2).join('/')
  const suffix = paths.every(isTestFile) ? 'tests' : paths.every(isDocument) && !/^docs?\b/.test(label) ? 'docs' : ''
  if (label === '') return { names: [suffix || TOP_LEVEL], subject: `the ${suffix || 'top-level files'}` }

  const stems = [words.at(-1) ?? '', label, words.join('-'), commonFolder(paths), `${label}-code`].filter(Boolean)
  const names = stems.map((stem) => (suffix ? `${stem}-${suffix}` : stem).replaceAll('_', '-').toLowerCase())
  if (suffix) return { names, subject: `the ${label} ${suffix}` }
  return { names, subject: isVague(area) ? `the top level of ${label}` : label }
}

/** By the folders or files just below the area that they share. Many go by the first and the last, as on a spine. */
function nameMembers(own: readonly Placed[], depth: number): Place {
  const labelOf = ({ area, main }: Placed): string => {
    const folder = area[depth]
    if (folder !== undefined && !isVague([folder])) return baseNameOf(folder)
    return isCompanion(main) ? subjectOf(main) : stemOf(main)
  }
  const labels = [...new Set(own.map(labelOf))]
  const subject = labels.length <= 3 ? series(labels) : `${labels[0]} through ${labels.at(-1)}`
  return {
    names: [slug(subject).replace('-through-', '-to-'), slug(own[0]?.main.replace(/\.\w+$/, '') ?? '')],
    subject,
  }
}

/** Where most callers are sent: `common/money` for src/common/money.ts. Missing where nothing moves. */
export function destinationOf({ original: { change, moves } }: Draft): string | undefined {
  const targets = new Set([...moves.files.values(), ...[...moves.names.values()].map(({ to }) => to.path)])
  const gained = [...change.files.values()].flatMap(({ before, after }) => {
    const known = new Set(before?.uses.map((use) => use.path))
    return [...new Set(after?.uses.flatMap(({ path = '' }) => (targets.has(path) && !known.has(path) ? path : [])))]
  })
  const path = commonest(gained) ?? [...targets][0]
  if (path === undefined) return undefined

  // A Go file goes by its folder, as does one of many in a new folder.
  const [folder, stem] = [folderOf(path), stemOf(path)]
  const siblings = change.after.filesIn(folder).filter((file) => !isCompanion(file))
  const isOneOfMany = !change.before.hasFolder(folder) && siblings.length > 2
  const goesByFolder = isOneOfMany || path.endsWith('.go') || /^(index|__init__)$/.test(stem)
  const names = [...folder.split('/'), goesByFolder ? '' : stem].filter((name) => name !== '')
  const telling = names.filter((name) => !isContainer(name))
  return [...new Set((telling.length > 0 ? telling : names).slice(-2))].join('/') || path
}
