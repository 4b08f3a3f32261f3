import { describe, expect, test } from '@jest/globals'
import fc from 'fast-check'
import type { SplitView } from '../../../src/publish/index.js'
import type { Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { difference, type Method, openLocalSplit } from './local-split.js'
import { go } from './programs/go.js'
import { changedBy, historyDraw, modulesOf, type Printer, type Program, programOf } from './programs/model.js'
import { perl } from './programs/perl.js'
import { python } from './programs/python.js'
import { commonJs, typescript } from './programs/typescript.js'

const SEEDS = Array.from({ length: Number(process.env.SPLITBOT_TEST_SEEDS ?? 4) }, (_, index) => index + 1)

const storyDraw = fc.record({
  history: historyDraw,
  maxLines: fc.integer({ min: 10, max: 35 }),
  /** How much of the first plan has landed when the original changes. */
  share: fc.constantFrom(0.2, 0.4, 0.6, 0.8, 1),
  landings: fc.infiniteStream(
    fc.record({ pick: fc.nat(99), method: fc.constantFrom<Method>('squash', 'merge', 'rebase') }),
  ),
})

const print = (printer: Printer, program: Program): Files =>
  Object.assign({}, printer.scaffold, ...modulesOf(program).map((module) => printer.print(module)))

/** The lines that belong to one routine or test case, each with its path. */
function linesIn(files: Files) {
  const lines = Object.entries(files).flatMap(([path, text]) => text.split('\n').map((line) => `${path}: ${line}`))
  return new Set(lines.filter((line) => /total[A-Z]\w+ \+=|keeps/i.test(line)))
}

/** The lines that one landing takes further away from what every version of the original so far has. */
function undoneBy(before: Files, after: Files, originals: Files[]) {
  const [was, is, wanted] = [linesIn(before), linesIn(after), originals.map(linesIn)]
  return [
    ...[...was].filter((line) => !is.has(line) && wanted.every((lines) => lines.has(line))),
    ...[...is].filter((line) => !was.has(line) && !wanted.some((lines) => lines.has(line))),
  ]
}

function sharesFile({ parts }: SplitView) {
  const paths = parts.filter(({ kind }) => kind !== 'remove-stubs').flatMap(({ files }) => files)
  return new Set(paths).size < paths.length
}

/** Splits a random change and lands all of it. Gives whether parts shared a file. */
async function play(printer: Printer, seed: number) {
  const [{ history, maxLines, share, landings }] = fc.sample(storyDraw, { seed, numRuns: 1, unbiased: true })
  const start = programOf(history.routines)
  const changed = changedBy(start, history.change)
  const [base, first, second] = [start, changed, changedBy(changed, history.laterChange)].map((program) =>
    print(printer, program),
  )
  const local = await openLocalSplit(base, first, `maxLines: ${maxLines}`)
  const states: Record<string, Files> = { '00-base': base }
  let current = base

  async function land(view: SplitView, most: number, originals: Files[]) {
    for (let count = 0; count < most; count++) {
      const ready = view.parts.filter(({ state }) => state === 'ready')
      if (!ready.length) break
      const { pick, method } = landings.next().value
      const part = ready[pick % ready.length]
      local.land(part, method)
      const next = await local.files()
      expect({ part: part.name, undone: undoneBy(current, next, originals) }).toEqual({ part: part.name, undone: [] })
      states[`${String(Object.keys(states).length).padStart(2, '0')}-${part.name.replaceAll('.', '-')}`] = current =
        next
      view = await local.status()
    }
    return view
  }

  const planned = await local.split()
  await land(planned, Math.floor(planned.parts.length * share), [first])
  local.push(difference(first, second))
  const { parts } = await land(await local.split(), Infinity, [first, second])

  expect(
    parts.filter(({ state }) => !['landed', 'dropped'].includes(state)).map(({ name, state }) => [name, state]),
  ).toEqual([])
  expect(current).toEqual(second)
  expect(printer.check(states)).toBe('')
  return sharesFile(planned)
}

const languages = [
  { name: 'TypeScript', printer: typescript, suite: describe },
  { name: 'CommonJS', printer: commonJs, suite: describe },
  { name: 'Python', printer: python, suite: describeWith('python3') },
  { name: 'Go', printer: go, suite: describeWith('go') },
  { name: 'Perl', printer: perl, suite: describeWith('perl') },
]

languages.forEach(({ name, printer, suite }, index) => {
  suite(name, () => {
    const shared: boolean[] = []

    test.each(SEEDS)('random change %i lands whole, works in every state and undoes nothing', async (seed) => {
      shared.push(await play(printer, seed * languages.length + index))
    })

    test('at least a third of those changes had parts that share a file', () => {
      expect(shared.filter(Boolean).length).toBeGreaterThanOrEqual(SEEDS.length / 3)
    })
  })
})
