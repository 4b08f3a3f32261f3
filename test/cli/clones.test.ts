import { describe, expect, test } from '@jest/globals'
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '../support/files.js'
import { importCommit, runGit } from '../support/repository.js'
import { describeWith } from '../support/tools.js'
import { callerOf, movedModule, splitbot } from './splitbot.js'

const filesIn = ({ parts }) => parts.flatMap(({ files }) => files)

/** A clone, on the branch `refactor`, with a local `main`. */
function cloneOf(origin, ...options: string[]) {
  const folder = scratchFolder()
  const git = (...args: string[]) => runGit(folder, args)
  git('clone', '-q', '--branch=main', ...options, `file://${origin.folder}`, '.')
  git('remote', 'set-head', 'origin', 'main')
  git('branch', 'refactor', 'origin/refactor')
  if (options.length === 0) git('checkout', '-q', 'refactor')
  return { folder, git, run: (args: string[], more?) => splitbot(folder, args, more) }
}

const commitOnMain = ({ folder, git }, files) =>
  importCommit(folder, 'refs/heads/main', git('rev-parse', 'main'), files, 'Work')

describe('a base with an upstream', () => {
  /** A colleague's file has landed on the remote, and the refactor is rebased onto it. */
  function behind() {
    const origin = movedModule()
    const clone = cloneOf(origin)
    commitOnMain(origin, { 'colleague.txt': 'landed\n' })
    clone.git('fetch', '-q')
    clone.git('rebase', '-q', 'origin/main')
    return { origin, ...clone }
  }

  test("that is ahead keeps a colleague's work out of the parts, and shows what has landed", () => {
    const { origin, git, run } = behind()
    const report = run(['split', '--json']).json()
    expect(filesIn(report)).not.toContain('colleague.txt')
    expect(report).toMatchObject({ base: git('rev-parse', 'origin/main'), warnings: [] })
    git('push', '-q', 'origin', 'split/refactor/foundation:main')
    expect(origin.git('show', 'main:src/common/money.js')).toContain('format')
    expect(run(['status', '--json']).json().parts[0]).toMatchObject({ name: 'foundation', state: 'landed' })
  })

  test('is found on origin without tracking, and heads/main is the local branch alone', () => {
    const { git, run } = behind()
    git('branch', '--unset-upstream', 'main')
    expect(run(['plan', '--json', '--base', 'main']).json().base).toBe(git('rev-parse', 'origin/main'))
    expect(run(['plan', '--json', '--base', 'heads/main']).json().base).toBe(git('rev-parse', 'main'))
  })

  test('stays local where it is ahead, or tracks a branch of another name', () => {
    const origin = movedModule()
    const clone = cloneOf(origin)
    clone.git('branch', 'release', 'origin/main')
    commitOnMain(origin, { later: '' })
    clone.git('fetch', '-q', 'origin', 'main:main')
    const ahead = commitOnMain(clone, { own: '' })
    expect(clone.run(['plan', '--json']).json()).toMatchObject({ base: ahead, warnings: [] })
    expect(clone.run(['plan', '--json', '--base', 'release']).json().base).toBe(clone.git('rev-parse', 'release'))
  })

  test('that has diverged is the side that the work is built on, with a warning', () => {
    const clone = behind()
    const own = commitOnMain(clone, { own: '' })
    const warnings = [expect.stringContaining('main and origin/main have diverged')]
    expect(clone.run(['plan', '--json']).json()).toMatchObject({
      base: clone.git('rev-parse', 'origin/main'),
      warnings,
    })
    expect(clone.run(['plan', '--json', '--head', 'origin/refactor']).json()).toMatchObject({ base: own, warnings })
  })

  test('that is gone from the remote points to --base', () => {
    const origin = movedModule()
    const { git, run } = cloneOf(origin)
    origin.git('branch', '-m', 'main', 'trunk')
    git('fetch', '-q', '--prune')
    expect(run(['plan', '--json']).json().warnings).toEqual([expect.stringMatching(/origin\/main is gone.*--base/)])
  })
})

test('a renamed base points to --base, from the original and from the base itself', () => {
  const { git, run } = movedModule({ trunk: 'master' })
  run(['split'])
  git('branch', '-m', 'master', 'main')
  const refusal = { status: 2, stderr: expect.stringMatching(/master, no longer exists.*--base/s) }
  expect(run(['split'])).toMatchObject(refusal)
  git('checkout', '-q', 'main')
  expect(run(['status'])).toMatchObject(refusal)
  expect(run(['split', '--base', 'main', '--head', 'refactor']).status).toBe(0)
  expect(run(['status']).status).toBe(0)
})

describeWith('ssh-keygen')('commit.gpgsign', () => {
  function signing() {
    const repository = movedModule()
    const key = join(scratchFolder(), 'key')
    const settings = {
      'commit.gpgsign': 'yes',
      'gpg.format': 'ssh',
      'user.signingKey': key,
      'gpg.ssh.allowedSignersFile': `${key}.allowed`,
    }
    for (const setting of Object.entries(settings)) repository.git('config', ...setting)
    return { ...repository, key }
  }

  test("signs every commit of every part, and a person's replayed commit keeps its author", () => {
    const { git, run, key } = signing()
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key])
    writeFileSync(`${key}.allowed`, `author@example.com ${readFileSync(`${key}.pub`, 'utf8')}`)
    const signatures = () => new Set(git('log', '--format=%G?', '--branches=split/*', '^main').split('\n'))
    expect(run(['split']).status).toBe(0)
    expect(signatures()).toEqual(new Set(['G']))

    git('checkout', '-q', 'split/refactor/billing')
    writeFileSync(
      join(git('rev-parse', '--show-toplevel'), 'src/billing/invoice.js'),
      `${callerOf('common/money')}// Checked\n`,
    )
    git('commit', '-qam', 'Note the check', '--author=Zoë <zoe@example.com>', '--date=2020-01-02T03:04:05+05:30')
    git('checkout', '-q', 'main')
    git('merge', '-q', '--squash', 'split/refactor/foundation')
    git('commit', '-qm', 'Land the foundation')
    expect(run(['status']).status).toBe(0)
    expect(signatures()).toEqual(new Set(['G']))
    expect(git('log', '--format=%an %aI %s', 'main..split/refactor/billing').split('\n')).toEqual([
      'Zoë 2020-01-02T03:04:05+05:30 Note the check',
      expect.stringMatching(/^author /),
    ])
  })

  test('without a key still plans, but writes nothing and says why', () => {
    const { git, run } = signing()
    const refs = git('for-each-ref')
    expect(run(['plan']).status).toBe(0)
    expect(run(['split'])).toMatchObject({ status: 2, stderr: expect.stringContaining('commit.gpgsign') })
    expect(git('for-each-ref')).toBe(refs)
  })
})

test.each(['blob:none', 'tree:0'])(
  'a clone with the filter %s fetches in a few batches, and then works offline',
  (filter) => {
    const callers = (module) =>
      Object.fromEntries(
        Array.from({ length: 40 }, (_, n) => [`src/area${n % 8}/use${n}.js`, `${callerOf(module)}// ${n}\n`]),
      )
    const origin = movedModule({ before: callers('util'), after: callers('common/money') })
    origin.git('config', 'uploadpack.allowFilter', 'true')
    const { git, run } = cloneOf(origin, '--no-checkout', `--filter=${filter}`)
    const refs = git('for-each-ref')
    const GIT_TRACE = join(scratchFolder(), 'trace')
    const plan = ['plan', '--json', '--head', 'refactor']
    const expected = origin.run(plan).json()
    expect(run(plan, { env: { GIT_TRACE } }).json()).toEqual(expected)
    expect(readFileSync(GIT_TRACE, 'utf8').match(/built-in: git fetch/g)!.length).toBeLessThanOrEqual(8)
    expect(git('for-each-ref')).toBe(refs)
    git('remote', 'set-url', 'origin', join(scratchFolder(), 'gone'))
    expect(run(plan).json()).toEqual(expected)
  },
)

test('a configuration that is not UTF-8 is refused, unless a byte-order mark says what it is', () => {
  const gbk = Buffer.from(
    'groups:\n  - name: billing\n    paths: [src/billing/]\n    title: \xbc\xc6\xb7\xd1\n',
    'latin1',
  )
  const { run, folder } = movedModule({ before: { '.github/split.yml': gbk } })
  expect(run(['plan', '--json']).json().error.message).toMatch(/split.yml, line 4, column 12: .* not UTF-8/)
  writeFileSync(join(folder, 'wide.yml'), Buffer.from('\ufeffgroups: { 计费: src/billing/ }', 'utf16le'))
  expect(run(['plan', '--json', '--config', 'wide.yml']).json().warnings).toEqual([])
})
