// Source as people save it, in every language that has a sample. Planning must end, and add up to the original.
import { expect, test } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { decodeText, encodeText } from '../../src/git/text.js'
import { seeds } from '../git/agrees-with-git.js'
import { versionOf } from '../languages/profiles/sample.js'
import { PROFILE_SAMPLES } from '../languages/profiles/samples.js'
import { SAMPLES } from '../languages/samples.js'
import type { Files } from '../support/files.js'
import { randomSource } from '../support/random-trees.js'
import { createRepository, gitEnvironment, runGit } from '../support/repository.js'

type Random = ReturnType<typeof randomSource>
type Habit = (text: string, random: Random) => string

const HABITS: Record<string, Habit> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: (text) => text.replace(/\r?\n/g, '\r\n'),
  'mixed line ends': (text, random) => text.replace(/\r?\n/g, () => random.pick(['\n', '\r\n'])),
  CR: (text) => text.replace(/\r?\n/g, '\r'),
  tabs: (text) => text.replace(/^ +/gm, (spaces) => '\t'.repeat(Math.ceil(spaces.length / 4))),
  'no-break spaces': (text) => text.replace(/^[ \t]/gm, '\u00a0'),
  'a form feed': (text) => text.replace('\n\n', '\n\f\n'),
  'no final newline': (text) => text.trimEnd(),
  'Latin-1': (text) => text.replace(/cents/g, 'c\udce9nts').replace(/\$(?=['"])/g, '\udca3'),
  'UTF-16': (text) => decodeText(Buffer.from(`\ufeff${text}`, 'utf16le')),
  'cut short': (text, random) => text.slice(0, random.below(text.length)),
}
const NAMES = Object.keys(HABITS)

/** A loop would stop the test runner too, so the planner runs in a process of its own. */
const TIME_LIMIT_MS = 60_000

/** The source files before a change, those that it writes or deletes, and the settings beside them. */
const CHANGES: Record<string, { project?: Files; base: Files; head: Files; deleted?: string[] }> = {}
for (const [language, sample] of Object.entries(SAMPLES)) {
  const { project, oldPath, newPath, before, after, moved, declaring, caller } = sample
  const callers = (ported: boolean) => ({ ...caller('billing', ported), ...caller('search', ported) })
  const base = { [oldPath]: before, ...callers(false), ...caller('late', false) }
  CHANGES[language] = { project, base, head: { [oldPath]: after, [newPath]: moved, ...declaring, ...callers(true) } }
}
for (const [language, { files }] of Object.entries(PROFILE_SAMPLES)) {
  const [base, head] = [versionOf(files, '-'), versionOf(files, '+')]
  CHANGES[language] = { base, head, deleted: Object.keys(base).filter((path) => !(path in head)) }
}

const cases = Object.keys(CHANGES).flatMap((language) => seeds(NAMES.length).map((seed) => [language, seed] as const))

test.each(cases)('%s, seed %i', (language, seed) => {
  const { project, deleted = [], ...versions } = CHANGES[language]
  const random = randomSource(seed * 1000 + Object.keys(CHANGES).indexOf(language))
  // Each seed has one habit in most files, so that a short run meets them all. Others are mixed in.
  const usual = NAMES[seed % NAMES.length]
  const saved = (files: Files) =>
    Object.fromEntries(
      Object.entries(files).map(([path, text]) => {
        const habits = [...(random.below(4) ? [usual] : []), ...(random.below(4) ? [] : [random.pick(NAMES)])]
        return [path, encodeText(habits.reduce((edited, name) => HABITS[name](edited, random), text))]
      }),
    )
  const repository = createRepository('--bare')
  const base = repository.commit({ ...project, ...saved(versions.base) })
  const head = repository.commit({
    ...saved(versions.head),
    ...Object.fromEntries(deleted.map((path) => [path, null])),
  })

  const args = ['split', '-C', repository.folder, '--base', base, '--head', head, '--config', '-', '--json']
  const { status, stdout, stderr } = spawnSync(process.execPath, ['dist/cli/main.js', ...args], {
    input: 'maxFiles: 1\nmaxLines: 3\nlayout: stack\n',
    env: gitEnvironment,
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
    killSignal: 'SIGKILL',
  })
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
  const treeOf = (commit: string) => runGit(repository.folder, ['rev-parse', `${commit}^{tree}`])
  expect(treeOf(JSON.parse(stdout).parts.at(-1).commit)).toBe(treeOf(head))
})
