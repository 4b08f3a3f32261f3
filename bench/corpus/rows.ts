import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { median, type Options, type Row } from '../figures.js'
import { type Change, measure, type Method, type Result } from './measure.js'

interface Corpus extends Method {
  /** A file beside this one, with a repository, a base and a head on each line. */
  list: string
  target: string
  meets: (results: readonly Result[]) => boolean
}

/** Each change's result, by row and head. */
type Saved = Record<string, Result>

const LIMIT = 400

type Figure = 'score' | 'pure' | 'recovered' | 'concerns' | 'deferred'
const total = (results: readonly Result[], figure: Figure): number =>
  results.reduce((sum, result) => sum + (result[figure] ?? 0), 0)
const mean = (results: readonly Result[], figure: Figure): number => total(results, figure) / results.length
const within = (results: readonly Result[], size: 'largest' | 'code'): number =>
  results.filter((result) => result[size] <= LIMIT).length

const AS_IT_IS = { isSquashed: false, hasKnownCut: false }

const CORPORA = {
  series: {
    ...AS_IT_IS,
    hasKnownCut: true,
    list: 'series',
    target: 'score 0.70, pure 0.85',
    meets: (results) => mean(results, 'score') >= 0.7 && mean(results, 'pure') >= 0.85,
  },
  squashed: {
    isSquashed: true,
    hasKnownCut: true,
    list: 'series',
    target: 'score 0.35',
    meets: (results) => mean(results, 'score') >= 0.35,
  },
  tangles: {
    isSquashed: true,
    hasKnownCut: true,
    list: 'tangles',
    target: `score 0.60, 4 in 10 recovered, 3 in 4 within ${LIMIT} lines`,
    meets: (results) =>
      mean(results, 'score') >= 0.6 &&
      total(results, 'recovered') >= 0.4 * total(results, 'concerns') &&
      within(results, 'largest') >= 0.75 * results.length,
  },
  oversized: {
    ...AS_IT_IS,
    list: 'oversized',
    target: `7 in 10 within ${LIMIT} lines of code`,
    meets: (results) => within(results, 'code') >= 0.7 * results.length,
  },
  refactors: {
    ...AS_IT_IS,
    config: 'maxFiles: 5',
    list: 'refactors',
    target: 'deferred 0.92',
    meets: (results) => mean(results, 'deferred') >= 0.92,
  },
  features: { ...AS_IT_IS, list: 'features', target: 'exact', meets: () => true },
} satisfies Record<string, Corpus>

function changesIn(list: string): Change[] {
  const lines = readFileSync(new URL(`${list}.tsv`, import.meta.url), 'utf8').trim()
  return lines.split('\n').map((line) => {
    const [repository = '', base = '', head = ''] = line.split('\t')
    return { repository, base, head }
  })
}

function summaryOf(results: readonly Result[], { hasKnownCut }: Method): string {
  return [
    `${results.filter(({ exact }) => exact).length} of ${results.length} exact`,
    ...(hasKnownCut
      ? [
          `score ${mean(results, 'score').toFixed(2)}`,
          `pure ${mean(results, 'pure').toFixed(2)}`,
          `${total(results, 'recovered')} of ${total(results, 'concerns')} recovered`,
        ]
      : [`deferred ${mean(results, 'deferred').toFixed(2)}`]),
    `${within(results, 'largest')} within ${LIMIT} lines, ${within(results, 'code')} by code`,
    `median ${median(results.map(({ seconds }) => seconds)).toFixed(1)} s`,
  ].join(', ')
}

/** One change's figures, each with its earlier value where that differs. */
function lineOf(result: Result, earlier: Result | undefined): string {
  const figuresOf = ({ exact, titles, largest, code, score, pure, deferred, seconds }: Result): object => ({
    exact,
    parts: titles.length,
    largest,
    code,
    ...(score === undefined ? { deferred: deferred.toFixed(2) } : { score: score.toFixed(2), pure: pure?.toFixed(2) }),
    seconds: seconds.toFixed(1),
  })
  const before = new Map(Object.entries(figuresOf(earlier ?? result)))
  return Object.entries(figuresOf(result))
    .map(([name, value]) => `${name} ${value}${before.get(name) === value ? '' : ` (${before.get(name)})`}`)
    .join(', ')
}

const readSaved = (file: string | undefined): Saved =>
  file !== undefined && existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Saved) : {}

async function measureCorpus(name: string, corpus: Corpus, options: Options): Promise<Row[]> {
  const { clones, cli, only = '', against, save, titles } = options
  if (clones === undefined) return [{ measure: name, target: corpus.target, result: 'needs --clones', met: undefined }]
  const earlier = readSaved(against)
  const results: Saved = {}
  for (const change of changesIn(corpus.list)) {
    const key = `${name} ${change.repository} ${change.head.slice(0, 7)}`
    if (!new RegExp(only).test(key)) continue
    const result = (results[key] = await measure(cli, clones, change, corpus))
    console.error([`${key}: ${lineOf(result, earlier[key])}`, ...(titles ? result.titles : [])].join('\n  '))
  }
  if (save !== undefined) writeFileSync(save, JSON.stringify({ ...readSaved(save), ...results }, undefined, 1))
  const [now, then] = [Object.values(results), Object.keys(results).flatMap((key) => earlier[key] ?? [])]
  if (!now.length) return []
  const comparison = then.length ? ` (earlier: ${summaryOf(then, corpus)})` : ''
  const met = now.every(({ exact }) => exact) && corpus.meets(now)
  return [{ measure: name, target: corpus.target, result: summaryOf(now, corpus) + comparison, met }]
}

/** A row for each list of public commits. */
export const CORPUS_MEASURES = Object.fromEntries(
  Object.entries(CORPORA).map(([name, corpus]) => [name, (options: Options) => measureCorpus(name, corpus, options)]),
) as Record<keyof typeof CORPORA, (options: Options) => Promise<Row[]>>
