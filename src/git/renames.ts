import { groupBy } from '../collections.js'
import { inBatches } from './batches.js'
import { isRegularFile, kindOf, type Edit, type Entry } from './objects.js'
import { fingerprintOf, indexByPiece, similarityOf, type Fingerprint } from './similarity.js'
import type { ObjectStore } from './store.js'
import { hashObject } from './tree.js'

export interface Rename {
  from: string
  to: string
  /** From 0.5 to 1. */
  similarity: number
}

const MIN_SIMILARITY = 0.5
/** Git takes a pair this alike without looking further, if no other file has their base name. */
const MIN_NAMESAKE_SIMILARITY = 0.75
/** A larger file counts as renamed only if it is unchanged, so that it is never read. */
const MAX_COMPARED_BYTES = 4 * 1024 * 1024
const MAX_BYTES_AT_ONCE = 64 * 1024 * 1024
/** Up to here every pair is compared; beyond, an index picks the pairs. */
const MAX_PAIRS = 10_000
const MAX_ROUNDS = 4
const MAX_ENDING_DEPTH = 6

interface File {
  path: string
  entry: Entry
}

interface ReadFile extends File {
  print: Fingerprint
}

/** Pairs deleted files with added ones by git's rules. Among equals, the paths that end most alike are paired. */
export async function findRenames(store: ObjectStore, edits: readonly Edit[]): Promise<Rename[]> {
  const pairing = new Pairing(edits)
  for (let depth = MAX_ENDING_DEPTH; depth > 0; depth--) {
    pairing.pairIdentical([(file) => `${contentOf(file)}/${endingOf(file, depth)}`])
  }
  pairing.pairIdentical([contentOf])
  await pairing.pairSimilar(store, () => true)
  return pairing.renames.sort((a, b) => (a.to < b.to ? -1 : 1))
}

/** The renames that git's merge would follow: none of an empty file, and inexact ones only from the `wanted` paths. */
export async function findRenamesToMerge(
  store: ObjectStore,
  edits: readonly Edit[],
  wanted: (from: string) => boolean,
): Promise<Rename[]> {
  if (!edits.some(({ path, after }) => !after && wanted(path))) return []
  const empty = hashObject(store.repository.objectFormat, 'blob', Buffer.alloc(0))
  const pairing = new Pairing(edits.filter(({ before, after }) => (before ?? after)?.id !== empty))
  pairing.pairIdentical([(file) => `${contentOf(file)}/${endingOf(file, 1)}`, contentOf])
  await pairing.pairSimilar(store, wanted)
  return pairing.renames.filter(({ from }) => wanted(from))
}

class Pairing {
  readonly renames: Rename[] = []
  private readonly deleted: File[] = []
  private readonly added: File[] = []
  private readonly paired = new Set<string>()

  constructor(edits: readonly Edit[]) {
    for (const { path, before, after } of edits) {
      if (before && !after) this.deleted.push({ path, entry: before })
      if (after && !before) this.added.push({ path, entry: after })
    }
  }

  /** Gives each added file in turn the first free deleted file that shares a key with it, trying the keys in order. */
  pairIdentical(keys: ((file: File) => string)[]): void {
    const lastFirst = this.free(this.deleted).reverse()
    const indexes = keys.map((keyOf) => ({ keyOf, sources: groupBy(lastFirst, keyOf) }))
    for (const target of this.free(this.added)) {
      for (const { keyOf, sources } of indexes) {
        const stack = sources.get(keyOf(target)) ?? []
        while (!this.paired.has(target.path) && stack.length > 0) this.pair(stack.pop(), target, 1)
      }
    }
  }

  async pairSimilar(store: ObjectStore, wanted: (from: string) => boolean): Promise<void> {
    const [deleted, added] = [this.free(this.deleted), this.free(this.added)]
    const wantedSources = deleted.filter(({ path }) => wanted(path))
    if (wantedSources.length === 0 || added.length === 0) return
    const [sizedSources, sizedTargets] = await Promise.all([withSizes(store, wantedSources), withSizes(store, added)])
    const [sources, targets] = await Promise.all([
      withPrints(store, withinReachOf(sizedTargets, sizedSources)),
      withPrints(store, withinReachOf(sizedSources, sizedTargets)),
    ])

    const baseName = (file: File): string => endingOf(file, 1)
    const namesakes = groupBy(deleted.concat(added), baseName)
    const targetsByName = groupBy(targets, baseName)
    for (const source of sources) {
      const target = targetsByName.get(baseName(source))?.[0]
      if (!target || namesakes.get(baseName(source))?.length !== 2) continue
      const similarity = similarityOf(source.print, target.print)
      if (similarity >= MIN_NAMESAKE_SIMILARITY) this.pair(source, target, similarity)
    }

    for (let round = 0, known = -1; round < MAX_ROUNDS && known < this.renames.length; round++) {
      known = this.renames.length
      this.pairBestFirst(this.free(sources), this.free(targets))
    }
  }

  private pairBestFirst(sources: ReadFile[], targets: ReadFile[]): void {
    const candidatesFor = sources.length * targets.length <= MAX_PAIRS ? () => sources : indexSources(sources)
    const pairs = targets.flatMap((target) =>
      candidatesFor(target)
        .map((source) => ({ source, target, similarity: similarityOf(source.print, target.print) }))
        .filter(({ similarity }) => similarity >= MIN_SIMILARITY)
        .map((pair) => ({ ...pair, likeness: sharedEndingDepth(pair.source, target) })),
    )
    pairs.sort((a, b) => b.similarity - a.similarity || b.likeness - a.likeness)
    for (const { source, target, similarity } of pairs) this.pair(source, target, similarity)
  }

  private pair(source: File | undefined, target: File, similarity: number): void {
    if (!source || this.paired.has(source.path) || this.paired.has(target.path)) return
    this.paired.add(source.path).add(target.path)
    this.renames.push({ from: source.path, to: target.path, similarity })
  }

  private free<T extends File>(files: T[]): T[] {
    return files.filter(({ path }) => !this.paired.has(path))
  }
}

/** The likely sources of a file: those with its rarer lines, and a few whose path ends as its own does. */
function indexSources(sources: ReadFile[]): (target: ReadFile) => ReadFile[] {
  const byPiece = indexByPiece(sources)
  const byEnding = [3, 2, 1].map((depth) => ({ depth, files: groupBy(sources, (file) => endingOf(file, depth)) }))
  return (target) => {
    const namesakes = byEnding.flatMap(({ depth, files }) => files.get(endingOf(target, depth))?.slice(0, 4) ?? [])
    return [...new Set(byPiece(target.print).concat(namesakes))]
  }
}

function contentOf({ entry }: File): string {
  return `${kindOf(entry)} ${entry.id}`
}

function endingOf({ path }: File, depth: number): string {
  return path.split('/').slice(-depth).join('/')
}

function sharedEndingDepth(a: File, b: File): number {
  let depth = 0
  while (depth < MAX_ENDING_DEPTH && endingOf(a, depth + 1) === endingOf(b, depth + 1)) depth++
  return depth
}

type SizedFile = File & { size: number }

async function withSizes(store: ObjectStore, files: File[]): Promise<SizedFile[]> {
  const regular = files.filter(({ entry }) => isRegularFile(entry))
  const sized = await Promise.all(regular.map(async (file) => ({ ...file, size: await store.blobSize(file.entry.id) })))
  return sized.filter(({ size }) => size > 0 && size <= MAX_COMPARED_BYTES)
}

/** Leaves out files whose size alone rules out every one of the others. */
function withinReachOf(others: SizedFile[], files: SizedFile[]): SizedFile[] {
  const magnitudeOf = ({ size }: SizedFile): number => Math.floor(Math.log2(size))
  const magnitudes = new Set(others.map(magnitudeOf))
  return files.filter((file) => [-1, 0, 1].some((step) => magnitudes.has(magnitudeOf(file) + step)))
}

async function withPrints(store: ObjectStore, files: SizedFile[]): Promise<ReadFile[]> {
  const withPrint = async (file: File): Promise<ReadFile> => ({
    ...file,
    print: fingerprintOf(await store.readBlob(file.entry.id)),
  })
  const read: ReadFile[][] = []
  for (const batch of inBatches(files, { weight: MAX_BYTES_AT_ONCE, weigh: ({ size }) => size })) {
    read.push(await Promise.all(batch.map(withPrint)))
  }
  return read.flat()
}
