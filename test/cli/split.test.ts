import { describe, expect, test } from '@jest/globals'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '../support/files.js'
import { runGit } from '../support/repository.js'
import { callerOf, movedModule, splitbot } from './splitbot.js'

const PARTS = ['foundation', 'billing', 'search', 'remove-stubs']
const namesIn = (result) => result.json().parts.map(({ name }) => name)

test('plan writes no ref, and what it prints can be given back as configuration', () => {
  const { run, git } = movedModule()
  const refs = git('for-each-ref')
  const { stdout, stderr, status } = run(['plan'])
  expect([status, stderr]).toEqual([0, ''])
  expect(stdout).toContain('│  ├─ billing')
  expect(stdout).toContain('Next: run `splitbot split`')
  expect(stdout).not.toContain('\x1b')

  const input = stdout.slice(stdout.indexOf('# The plan as')).replace('name: search', 'name: finding')
  const edited = run(['plan', '--json', '--config', '-'], { input })
  expect(namesIn(edited)).toEqual(['foundation', 'billing', 'finding', 'remove-stubs'])
  expect(edited.json().parts[1]).not.toHaveProperty('commit')
  expect(git('for-each-ref')).toBe(refs)
})

test('split writes branches from a subfolder, and leaves the work tree, index and HEAD alone', () => {
  const { folder, git } = movedModule({ trunk: 'trunk' })
  writeFileSync(join(folder, 'src/billing/invoice.js'), 'unsaved')
  const report = splitbot(join(folder, 'src'), ['split', '--json']).json()
  expect(report).toMatchObject({ version: 1, base: git('rev-parse', 'trunk'), head: git('rev-parse', 'HEAD') })
  expect(report.parts[1]).toMatchObject({
    name: 'billing',
    kind: 'group',
    branch: 'split/refactor/billing',
    commit: git('rev-parse', 'split/refactor/billing'),
    parent: git('rev-parse', 'split/refactor/foundation'),
    after: ['foundation'],
    files: ['src/billing/invoice.js'],
  })
  expect(git('diff', 'split/refactor/remove-stubs', 'refactor')).toBe('')
  expect(git('status', '--short', '--branch')).toBe('## refactor\n M src/billing/invoice.js')
})

test('a detached HEAD in a linked work tree goes by its short id', () => {
  const { git } = movedModule()
  const linked = join(scratchFolder(), 'linked')
  git('worktree', 'add', '-q', '--detach', linked)
  const { parts } = splitbot(scratchFolder(), ['-C', linked, 'split', '--json']).json()
  expect(parts[0].branch).toBe(`split/${git('rev-parse', '--short=7', 'HEAD')}/foundation`)
  expect(namesIn(splitbot(linked, ['status', '--json']))).toEqual(PARTS)
})

test('a conflict holds back its part, with status 1', () => {
  const { git, commit, run } = movedModule()
  git('checkout', '-q', 'main')
  commit({ 'src/search/price.js': callerOf('elsewhere') })
  const { status, stdout } = run(['split', '--head', 'refactor'])
  expect(status).toBe(1)
  expect(stdout).toContain('Conflicts\n  search: src/search/price.js')
  expect(git('branch', '--list', 'split/refactor/billing')).not.toBe('')
})

test('later steps find the split from the base branch or from a part', () => {
  const { git, commit, run, partBranches } = movedModule()
  run(['split'])
  git('checkout', '-q', 'main')
  git('merge', '-q', 'split/refactor/foundation')
  commit({ 'src/late/new.js': callerOf('util') })
  const report = run(['status', '--json']).json()
  expect(report.parts[0].state).toBe('landed')
  expect(report.stragglers).toMatchObject([{ path: 'src/late/new.js', line: 1 }])
  expect(namesIn(run(['port', '--json']))).toContain('port')

  git('checkout', '-q', 'split/refactor/billing')
  expect(run(['split']).stderr).toContain('--head refactor')
  expect(namesIn(run(['deprecate', '--json']))).toContain('deprecate')
  git('checkout', '-q', '-b', 'unrelated', 'main')
  expect(run(['abort']).stderr).toContain('there are splits of refactor')
  expect(run(['abort', '--head', 'refactor']).stdout).toContain('Split aborted')
  expect(partBranches()).toEqual([])
})

test('among several splits, a step finds the one that is meant, or says that it cannot', () => {
  const { git, run } = movedModule()
  git('tag', 'same', 'refactor')
  const { id } = run(['split', '--head', 'same', '--json']).json()
  run(['split'])
  expect(run(['status', '--head', 'same', '--json']).json().id).toBe(id)
  git('checkout', '-q', 'main')
  expect(run(['status']).stderr).toContain(`any of ${id} and refactor`)

  git('merge', '-q', 'split/refactor/remove-stubs')
  expect(run(['status', '--head', 'refactor', '--json']).json().phase).toBe('finished')
  expect(run(['status', '--json']).json().id).toBe(id)
})

test("a split loads neither the App nor another language's parser", () => {
  const hooks = scratchFolder({
    'register.mjs': "import { register } from 'node:module'\nregister('./hooks.mjs', import.meta.url)",
    'hooks.mjs': `import { appendFileSync } from 'node:fs'
      export function load(url, context, next) {
        appendFileSync(new URL('loaded', import.meta.url), url + '\\n')
        return next(url, context)
      }`,
  })
  const env = { NODE_OPTIONS: `--import=${join(hooks, 'register.mjs')}` }
  expect(movedModule().run(['split'], { env }).status).toBe(0)
  const loaded = readFileSync(join(hooks, 'loaded'), 'utf8')
  expect(loaded).toContain('oxc-parser')
  expect(loaded).not.toMatch(/probot|@octokit|bullmq|libsql|web-tree-sitter/)
  // The bundler heads each module's code with its path.
  const code = loaded.match(/^file:.*\/dist\/.*/gm)!.map((url) => readFileSync(new URL(url), 'utf8'))
  const folders = new Set(code.join('').match(/(?<=^\/\/ src\/)\w+(?=\/)/gm))
  expect([...folders].sort()).toEqual(['cli', 'config', 'git', 'languages', 'plan', 'publish', 'report'])
})

describe('status 2, with the cause and the fix', () => {
  const { run, folder, git } = movedModule()
  const config = join(scratchFolder({ 'bad.yml': 'draft: true\nmaxFile: 3\n' }), 'bad.yml')

  test.each([
    [['splt'], 'Did you mean split?'],
    [['plan', '--nope'], '--help'],
    [[], 'Examples:'],
    [['plan', '--config', config], 'line 2, column 1'],
    [['plan', '--config', 'absent.yml'], 'absent.yml cannot be read'],
    [['plan', '--base', 'no\x1bsuch'], 'no\\x1bsuch does not name a commit'],
    [['plan', '--head', 'main'], 'nothing to split'],
    [['split', '--verify', ' '], 'Give a command'],
    [['split', '--verify', 'true', '--verify-timeout', 'soon'], 'number of seconds'],
    [['status'], 'Run `splitbot split` first'],
    [['pr', 'nonsense'], 'not the address of a pull request'],
    [['action'], 'GitHub Actions'],
  ])('%j', (args, expected) => {
    expect(run(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(expected) })
  })

  test('outside a repository, as one JSON object', () => {
    const result = splitbot(scratchFolder(), ['plan', '--json'])
    expect([result.status, result.json().error.fix]).toEqual([2, expect.stringContaining('-C')])
  })

  test('in a shallow clone', () => {
    const clone = scratchFolder()
    runGit(clone, ['clone', '-q', '--depth=1', '--no-single-branch', `file://${folder}`, '.'])
    expect(splitbot(clone, ['plan', '--base', 'origin/main']).stderr).toContain('git fetch --unshallow')
  })

  test('with unrelated histories', () => {
    const orphan = git('commit-tree', '-m', 'Start again', 'HEAD^{tree}')
    expect(run(['plan', '--head', orphan]).stderr).toContain('no merge base')
  })
})

test('--version is that of the package', () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
  expect(splitbot('.', ['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` })
})
