import { expect, test } from '@jest/globals'
import { readdirSync } from 'node:fs'
import { LANGUAGES } from '../../src/languages/index.js'
import type { Language } from '../../src/languages/language.js'
import { PROFILED } from '../../src/languages/profiles/index.js'
import { findStragglers, planDeprecation, planPort } from '../../src/plan/index.js'
import { plan, run } from '../plan/planning.js'
import { type Files, treeOf } from '../support/files.js'
import { SAMPLES } from './samples.js'

const entriesOf = (folder: string) =>
  readdirSync(folder, { withFileTypes: true }).map((entry) => entry.name + (entry.isDirectory() ? '/' : ''))
const folders = entriesOf('src/languages').flatMap((entry) =>
  ['kit/', 'profiles/', 'text/'].includes(entry) ? [] : (/^.*(?=\/)/.exec(entry) ?? []),
)

test('there is a folder and a sample for each registered language', () => {
  expect(LANGUAGES).toHaveLength(folders.length + PROFILED.length)
  expect(Object.keys(SAMPLES).sort()).toEqual(folders.toSorted())
})

test.each(folders)('%s is registered, and has the shape that its tiers call for', async (folder) => {
  const language: Language = (await import(`../../src/languages/${folder}/index.js`))[folder]
  expect(LANGUAGES).toContain(language)
  const required = ['index.ts', 'project.ts', 'syntax/', 'resolution/', 'settings.ts']
  const byTier = [
    ...('precedences' in language || 'constraints' in language ? ['order/'] : []),
    ...(language.stubs ? ['stubs/'] : []),
  ]
  const entries = entriesOf(`src/languages/${folder}`).filter((entry) => !['lexicon.ts', 'layout.ts'].includes(entry))
  expect(entries.sort()).toEqual([...required, ...byTier].sort())
})

for (const [name, sample] of Object.entries(SAMPLES)) {
  const { oldPath, newPath, oldName, newName, check } = sample
  const language = LANGUAGES.find((candidate) => candidate.owns(oldPath))!
  const late = sample.caller('late', false)
  const [latePath] = Object.keys(late)
  const splitWith = (since?: Files, respell = (text: string) => text) => {
    const spelt = (files: Files) =>
      Object.fromEntries(Object.entries(files).map(([path, text]) => [path, respell(text)]))
    const callers = (ported: boolean) => ({ ...sample.caller('billing', ported), ...sample.caller('search', ported) })
    return plan({
      base: { ...sample.project, ...spelt({ [oldPath]: sample.before, ...callers(false) }) },
      head: spelt({ [oldPath]: sample.after, [newPath]: sample.moved, ...sample.declaring, ...callers(true) }),
      since,
    })
  }

  sample.describe(name, () => {
    test('every state of a split works', async () => {
      const split = await splitWith()
      expect(split.moves).toEqual([{ from: `${oldPath}#${oldName}`, to: `${newPath}#${newName}` }])
      expect(split.parts.map((part) => part.name)).toEqual(['foundation', 'billing', 'search', 'remove-stubs'])
      expect(split.warnings).toEqual([])
      await split.expectGreen(check)
    })

    test('a stub keeps CRLF line ends', async () => {
      const split = await splitWith(undefined, (text) => text.replaceAll('\n', '\r\n'))
      const files = await split.filesAfter(split.part('foundation').commits)
      expect(files[oldPath]).toContain(newName)
      expect(files[oldPath]).not.toMatch(/(?<!\r)\n/)
      expect(run(check, files)).toEqual({ passed: true, output: '$2\n$2\n' })
    })

    test('a straggler is found, warned and ported', async () => {
      const split = await splitWith(late)
      const { store, stubs, stragglers, base: commit } = split
      expect(stragglers).toEqual([{ path: latePath, line: expect.any(Number), uses: `${oldPath}#${oldName}` }])
      const landed = split.parts.slice(0, -1).flatMap(({ commits }) => commits)
      const tree = await split.treeAfter(landed)
      expect(await findStragglers({ store, stubs, tree, commit })).toEqual(stragglers)

      const deprecation = [...landed, ...(await planDeprecation({ store, stubs, tree, commit }))!.commits]
      expect(run(check, await split.filesAfter(deprecation)).passed).toBe(true)
      const warnings = async (commits: typeof landed) =>
        run(sample.showWarnings ?? check, await split.filesAfter(commits))
          .output.split('\n')
          .filter((line) => /deprecat/i.test(line))
      expect(await warnings(landed)).toEqual([])
      expect(await warnings(deprecation)).toEqual([expect.stringMatching(`\\b${oldName}\\b.*\\b${newName}\\b`)])
      const again = { store, stubs, commit, tree: await split.treeAfter(deprecation) }
      expect(await planDeprecation(again)).toBeUndefined()
      expect(await findStragglers(again)).toEqual(stragglers)

      const { part, manual } = await planPort({ ...again, stragglers })
      expect([part?.files, part?.untested, manual]).toEqual([[latePath], [latePath], []])
      const finished = await split.filesAfter([...deprecation, ...part!.commits, ...split.part('remove-stubs').commits])
      expect(run(check, finished)).toEqual({ passed: true, output: '$2\n$2\n$2\n' })
    })

    test('a file that does not parse is unsure, not an error', async () => {
      const project = await language.open(treeOf({ ...sample.project, [oldPath]: sample.unparsable }))
      expect((await project.outline(oldPath))?.unsure).toEqual(expect.any(String))
      expect(await project.outline(newPath)).toBeUndefined()
    })

    test('inert spans are sorted and apart, and definitions lie where they say', async () => {
      const files = { ...sample.project, [oldPath]: sample.before, ...late }
      const project = await language.open(treeOf(files))
      const { inert } = (await project.outline(latePath))!
      const bounds = inert.flatMap(({ start, end }) => [start, end])
      expect(bounds.length).toBeGreaterThan(0)
      expect(bounds).toEqual(bounds.toSorted((a, b) => a - b))
      const { span, kind } = (await project.outline(oldPath))!.definitions.find((found) => found.name === oldName)!
      expect([kind, sample.before.slice(span.start, span.end)]).toEqual([
        'function',
        expect.stringMatching(/cents[^]*100/),
      ])
    })
  })
}
