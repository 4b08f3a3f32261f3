import { expect, test } from '@jest/globals'
import { join } from 'node:path'
import { MAIN, splitbot as runLocally } from '../cli/splitbot.js'
import { BASE, FEATURE, REFACTOR, TAX, UNRELATED } from '../plan/history/shop.js'
import { run } from '../plan/planning.js'
import { expectLanded, openParts, playOut } from '../publish/team.js'
import { type Files, scratchFolder } from '../support/files.js'
import { gitEnvironment, importCommit, runGit } from '../support/repository.js'
import { launch, standIn, startApp } from './app-process.js'

const ADDRESS = 'git@127.0.0.1:acme/shop.git'
const ROUND = 'export function round(amount) {\n  return Math.round(amount)\n}\n'
const check = (files: Files) => run('node src/cart.js', files)

/** A clone with the branch `tax`. It pushes to a repository on disk, from which the stand-in takes the branch. */
async function cloneWith(...commits: [string, object][]) {
  const github = await standIn({ files: BASE })
  const root = scratchFolder()
  const [remote, folder] = [join(root, 'remote.git'), join(root, 'shop')]
  runGit(root, ['clone', '-q', '--bare', github.gitDir, remote])
  runGit(root, ['clone', '-q', remote, folder])
  const git = (...args: string[]) => runGit(folder, args)
  git('remote', 'set-url', 'origin', ADDRESS)
  git('config', `url.${remote}.insteadOf`, ADDRESS)
  let tip = git('rev-parse', 'main')
  for (const [message, files] of commits) tip = importCommit(folder, 'refs/heads/tax', tip, { ...files }, message)
  git('checkout', '-q', 'tax')

  async function submit(GITHUB_TOKEN = github.tokenFor('author')) {
    github.traffic.at(/POST .*pulls/, () => github.pushFrom(remote, 'tax', 'tax'))
    const settings = { GITHUB_TOKEN, GITHUB_API_URL: github.url, SPLITBOT_WRITE_INTERVAL_MS: '0' }
    const program = launch({ ...gitEnvironment, ...settings }, { cwd: folder, args: [MAIN, 'submit'] })
    const status = await program.exited
    github.traffic.heal()
    return { status, output: program.output() }
  }
  return { github, git, remote, submit, local: (args: string[], input = '') => runLocally(folder, args, { input }) }
}

test('a branch with no pull request goes through `submit`, `/split move` and `/split land` to a closed original', async () => {
  const change = { ...FEATURE[1], ...UNRELATED[1], 'src/tax.js': `${TAX}\n${ROUND}` }
  const { github, submit, local } = await cloneWith(['Charge tax, and ignore case', change])
  const groups = 'groups:\n  cart: { title: Charge tax, pieces: [src/cart.js, src/tax.js] }\n'
  local(['split', '--config', '-', '--verify', 'node src/cart.js'], groups)
  const { parts } = local(['move', 'src/search.js', 'search', '--json']).json()
  const planned = parts.filter(({ state }) => state !== 'dropped')

  expect(await submit()).toMatchObject({ status: 0 })
  const [original] = github.pulls
  expect(original).toMatchObject({ head: 'tax', draft: true, title: 'Charge tax, and ignore case' })
  expect(openParts(github).map(({ head, title }) => [head, title])).toEqual(
    planned.map(({ name, title }) => [`split/1/${name}`, title]),
  )
  github.traffic.clear()
  expect(await submit()).toMatchObject({ status: 0 })
  expect(github.traffic.writes).toEqual([])

  const app = await startApp(github)
  github.comment(1, '/split move `src/tax.js#rund` search')
  await app.idle()
  expect(github.comments(1).at(-1)!.body).toMatch(/Nearest: src\/tax\.js\S*round/)
  github.comment(1, '/split move `src/tax.js#round` search')
  await app.idle()
  expect(github.changedFiles(github.pullFrom('split/1/search')!.number)).toEqual(['src/search.js', 'src/tax.js'])
  github.comment(1, '/split land')
  await playOut(github, () => app.idle(), check)
  expectLanded(github, 1, check)
})

test('`submit` opens the steps of a history, under the titles that they were given', async () => {
  const { github, git, submit, local } = await cloneWith(REFACTOR, FEATURE, UNRELATED)
  const { parts } = local(['split', '--interactive', '--json'], 'e\nUse reduce\ny\ny\ny\n').json()
  expect(parts[0].title).toBe('Use reduce')
  expect(await submit()).toMatchObject({ status: 0 })
  expect(openParts(github).map(({ head, title }) => [github.treeOf(head), title])).toEqual(
    parts.map(({ commit, title }) => [git('rev-parse', `${commit}^{tree}`), title]),
  )
})

test('`submit` never forces a push, and pushes nothing without a token', async () => {
  const { github, git, remote, submit } = await cloneWith(FEATURE)
  expect(await submit('')).toMatchObject({ status: 2, output: expect.stringContaining('GITHUB_TOKEN') })
  expect(runGit(remote, ['branch', '--list', 'tax'])).toBe('')
  const theirs = importCommit(remote, 'refs/heads/tax', git('rev-parse', 'main'), UNRELATED[1], 'Work of another')
  expect(await submit()).toMatchObject({ status: 2, output: expect.stringContaining('never forces') })
  expect(runGit(remote, ['rev-parse', 'tax'])).toBe(theirs)
  expect(github.traffic.writes).toEqual([])
})
