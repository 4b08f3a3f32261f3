import { perObject } from '../../../caches.js'
import { groupBy, indexBy, reach } from '../../../collections.js'
import { folderOf } from '../../../languages/source-tree.js'
import { type ChangedFile, OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { isMigration, stemOf } from '../../changes/file-kinds.js'
import type { Draft } from '../../draft.js'
import { codeOf, idOf, moduleOf, ownWords, type Piece } from '../../pieces/piece.js'
import { isBinding, labelOf, type Links } from '../links.js'
import { isOfTests } from '../reach/reach.js'
import { isCompound, isTelling, type Vocabulary } from '../vocabulary.js'

/** The order in which the ends of a wire take up something new. They give it up in the reverse order. */
const TIERS = ['migration', 'server', 'client'] as const
type Tier = (typeof TIERS)[number]

const BROWSER_FILE = /\.(?:[cm]?[jt]sx?|vue|svelte)$/
const CLIENT_PATH =
  /(?:^|[/._-])(?:clients?|front-?end|web(?:app|ui)?|ui|browser|mobile|android|ios)[/._-]|\.(?:[jt]sx|vue|svelte)$/i
const SERVER_PATH = /(?:^|[/._-])(?:servers?|back-?end|api|routes?|handlers?|controllers?)[/._-]/i

/** `hasOtherServer` where the change has code that is not for a browser, so that what is can only be its client. */
function tierOf({ file: { path, language } }: Piece, hasOtherServer: boolean): Tier | undefined {
  if (isMigration(path)) return 'migration'
  if (!language) return undefined
  const isClient = BROWSER_FILE.test(path) ? hasOtherServer || CLIENT_PATH.test(path) : false
  return isClient || (CLIENT_PATH.test(path) && !SERVER_PATH.test(path)) ? 'client' : 'server'
}

/** In one language that no browser runs, a `ui` folder is a layer of the same program. Only a `client` is a wire's end. */
function areLayers(a: Piece, b: Piece): boolean {
  const [first, second] = [a, b].map(({ file }) => (/\.(?:java|kt)$/.test(file.path) ? 'JVM' : file.language))
  return first === second && !BROWSER_FILE.test(a.file.path) && !/client/i.test(a.file.path)
}

/** The fields and addresses that a piece has on one side alone, so spelt that `due_date` and `dueDate` are one. */
function keysOf(vocabulary: Vocabulary, piece: Piece, side: Side): Set<string> {
  const { quoted, selected, members, declares, changedLines } = codeOf(piece, side)
  const fields = new Set([...declares, ...members.map(({ name }) => name)])
  const isAddress = (word: string): boolean =>
    [`/${word}`, `'${word}'`, `"${word}"`].some((form) => changedLines.includes(form))
  const keys = ownWords(piece, side).filter(
    (word) => fields.has(word) || selected.has(word) || (quoted.has(word) && (isCompound(word) || isAddress(word))),
  )
  const own = keys.filter((word) => isTelling(word) && vocabulary.isAbsent(OTHER_SIDE[side], word))
  return new Set(own.map((word) => word.toLowerCase().replace(/[_-]/g, '')))
}

/** What a later migration may call this one: its file's name, or the hash in that. */
const idsOf = (path: string): string[] => [stemOf(path), ...(stemOf(path).match(/(?<![a-z\d])[a-f\d]{7,}/g) ?? [])]

/** New migrations run after those that they name, and in the order of their numbers. Each may build on the last. */
function chainMigrations({ change, pieces }: Draft, links: Links): void {
  const added = [...change.files.values()].filter(({ path, before, isTest }) => !before && !isTest && isMigration(path))
  const naming = indexBy(added, ({ after }) => new Set(after?.text?.match(/(?<=["'])[\w-]+(?=["'])/g)))
  for (const { path } of added)
    for (const later of idsOf(path).flatMap((id) => naming.get(id) ?? []))
      if (!idsOf(later.path).some((id) => idsOf(path).includes(id)))
        links.order(pieces.in(path), pieces.in(later.path), { rule: 'wire', reason: `${later.path} follows ${path}` })
  const migrating = added.flatMap(({ path }) => pieces.in(path))
  const tests = pieces.all.filter((piece) => isOfTests(piece) && piece.after && /migrat/i.test(idOf(piece)))
  links.order(migrating, tests, { rule: 'tests', reason: 'a test of migrations runs them all' })
  for (const files of groupBy(added, ({ path }) => folderOf(path)).values()) {
    const paths = files.map(({ path }) => path).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
    for (const [at, path] of paths.entries()) {
      // A migration is run once, so it must be whole when it first lands.
      links.tieAll(pieces.in(path), { rule: 'wire', reason: `${path} runs only once` })

      const isNumbered = /^\D?\d{3,}[_.-]|^V\d/.test(path.slice(folderOf(path).length + 1))
      if (isNumbered)
        links.order(pieces.in(paths[at - 1]), pieces.in(path), { rule: 'wire', reason: 'migrations run in order' })
    }
  }
}

/** Tells whether both are of one module, or some changed file imports both, directly or through other changed files. */
function oneProgramTest({ change }: Draft, side: Side): (a: Piece, b: Piece) => boolean {
  const files = [...change.files.values()].filter(({ isTest }) => !isTest)
  const importers = indexBy(files, (file) => new Set(file[side]?.uses.flatMap(({ path }) => path ?? [])))
  const loadersOf = perObject((file: ChangedFile) =>
    reach(importers.get(file.path) ?? [], ({ path }) => importers.get(path) ?? []),
  )
  return (a, b) =>
    moduleOf(a) === moduleOf(b) ||
    [...loadersOf(a.file)].some((loader) => loader !== a.file && loadersOf(b.file).has(loader))
}

/** Across a wire no compiler sees both ends, so what serves a new field or address lands before what asks for it. */
export function linkAcrossWires(draft: Draft, vocabulary: Vocabulary, links: Links): void {
  chainMigrations(draft, links)
  const code = vocabulary.pieces.filter((piece) => !isOfTests(piece))
  const hasOtherServer = code.some(({ file }) => file.language && !BROWSER_FILE.test(file.path))
  const tiers = new Map(code.map((piece) => [piece, TIERS.indexOf(tierOf(piece, hasOtherServer) as Tier)]))
  const ends = code.filter((piece) => tiers.get(piece) !== -1)
  for (const side of SIDES) {
    const areLoadedTogether = oneProgramTest(draft, side)
    for (const [key, holders] of indexBy(ends, (piece) => keysOf(vocabulary, piece, side))) {
      const byTier = [...groupBy(holders, (piece) => tiers.get(piece) ?? 0)].sort(([a], [b]) => a - b)
      for (const [at, [, asking]] of byTier.entries()) {
        for (const serving of byTier[at - 1]?.[1] ?? []) {
          // Where the other end imports this one, or one program loads both, there is no wire between them.
          const remote = asking.filter(
            (piece) =>
              !(side === 'after' ? links.between(piece, serving) : isBinding(links.between(serving, piece))) &&
              (isMigration(serving.file.path) || !(areLoadedTogether(piece, serving) || areLayers(piece, serving))),
          )
          links.serve(side, serving, remote, { rule: 'wire', reason: `${labelOf(serving)} serves “${key}”` })
        }
      }
    }
  }
}
