import { describe, expect, test } from '@jest/globals'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { openLocalRepository } from '../../src/git/local/index.js'
import { ObjectStore } from '../../src/git/store.js'
import { Refusal } from '../../src/refusal.js'
import { scratchFolder } from '../support/files.js'
import { createRepository, gitEnvironment, runGit } from '../support/repository.js'
import { describeRepositoryContract } from './repository-contract.js'

describeRepositoryContract('on disk', async () => new ObjectStore(await withFiles().repo.open()))

function withFiles() {
  const repo = createRepository()
  return { repo, first: repo.commit({ 'src/a': 'a', '.gitignore': 'built' }, 'First') }
}

async function branchOff(directory, environment = gitEnvironment) {
  const repository = await openLocalRepository(directory, environment)
  const store = new ObjectStore(repository)
  const head = await repository.resolveCommit('HEAD')
  const after = { mode: '100644' as const, id: store.addBlob(Buffer.from('b')) }
  const tree = await store.editTree((await store.readCommit(head)).tree, [{ path: 'src/b', after }])
  const next = await store.commit({ tree, parents: [head], message: 'Add b' })
  await repository.updateRefs([{ name: 'refs/heads/part', expected: undefined, next }])
  repository.close()
}

describe('writes a branch', () => {
  test('from a subfolder, leaving the work tree, index and HEAD alone', async () => {
    const { repo } = withFiles()
    writeFileSync(join(repo.folder, 'src/a'), 'dirty')
    const state = () => ['.git/index', '.git/HEAD', 'src/a'].map((path) => readFileSync(join(repo.folder, path), 'hex'))
    const before = state()
    await branchOff(join(repo.folder, 'src'))
    expect(repo.git('show', 'part:src/b')).toBe('b')
    expect(state()).toEqual(before)
    expect(readdirSync(join(repo.folder, 'src'))).toEqual(['a'])
  })

  test('from a linked work tree', async () => {
    const { repo } = withFiles()
    const linked = join(scratchFolder(), 'linked')
    repo.git('worktree', 'add', '--detach', linked)
    await branchOff(linked)
    expect(repo.git('log', '-1', '--format=%an %s', 'part')).toBe('author Add b')
  })

  test('in a bare repository with no identity', async () => {
    const repo = createRepository('--bare')
    repo.commit({ a: 'a' })
    repo.git('config', 'user.useConfigOnly', 'true')
    await branchOff(repo.folder, { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' })
    expect(repo.git('log', '-1', '--format=%an %cn', 'part')).toBe('splitbot splitbot')
  })
})

test('will not move or delete a branch that a work tree has checked out or is rebasing', async () => {
  const { repo, first } = withFiles()
  const second = repo.commit({ b: 'b' })
  const [linked, rebasing] = [join(scratchFolder(), 'linked'), join(scratchFolder(), 'rebasing')]
  repo.git('worktree', 'add', '-b', 'linked', linked)
  repo.git('worktree', 'add', '-b', 'rebasing', rebasing)
  expect(() => runGit(rebasing, ['rebase', '--exec', 'false', first])).toThrow()
  const repository = await repo.open()
  expect(await repository.checkedOutBranches()).toEqual(['main', 'linked', 'rebasing'])
  for (const branch of ['main', 'linked', 'rebasing']) {
    for (const next of [first, undefined]) {
      const update = repository.updateRefs([{ name: `refs/heads/${branch}`, expected: second, next }])
      await expect(update).rejects.toThrow(`${branch} is checked out`)
    }
  }
})

test('resolves revisions, and reads none as an option', async () => {
  const { repo, first } = withFiles()
  repo.git('tag', '--annotate', '--message=Tag', 'v1')
  repo.commit({ b: 'b' })
  const repository = await repo.open()
  for (const revision of ['v1', 'main~', ':/First']) expect(await repository.resolveCommit(revision)).toBe(first)
  for (const revision of ['--all', '--git-dir', '', 'absent', 'HEAD:b', '^HEAD', 'v1..main']) {
    await expect(repository.resolveCommit(revision)).rejects.toThrow(Refusal)
  }
  await expect(repository.mergeBase('--all', first)).rejects.toThrow('not an object id')
  const names = await Promise.all(['HEAD', 'main', 'v1', first, '--all'].map((name) => repository.branchNamed(name)))
  expect(names).toEqual(['main', 'main', undefined, undefined, undefined])
  expect(await repository.currentBranch()).toBe('main')
  repo.git('switch', '--detach')
  expect(await repository.currentBranch()).toBeUndefined()
})

test('finds the default branch whatever it is called, and knows a shallow clone', async () => {
  const { repo } = withFiles()
  repo.commit({ b: 'b' })
  expect(await (await repo.open()).defaultBranch()).toBe('main')
  repo.git('branch', '--move', 'stable')
  await expect((await repo.open()).defaultBranch()).rejects.toThrow('cannot tell')

  const folder = scratchFolder()
  runGit(folder, ['clone', '--depth=1', `file://${repo.folder}`, '.'])
  const clone = await openLocalRepository(folder, gitEnvironment)
  expect(await clone.defaultBranch()).toBe('stable')
  runGit(folder, ['branch', '--move', 'feature'])
  expect(await clone.defaultBranch()).toBe('origin/stable')
  expect(await clone.isShallow()).toBe(true)
  await expect(clone.resolveCommit('HEAD~')).rejects.toMatchObject({ fix: expect.stringContaining('--unshallow') })
})

test('refuses a folder that is no repository, a missing git and a missing object, and carries on after the last', async () => {
  await expect(openLocalRepository(scratchFolder(), gitEnvironment)).rejects.toThrow('cannot open a repository')
  await expect(openLocalRepository('.', { PATH: scratchFolder() })).rejects.toThrow('Git could not be started')
  const { repo, first } = withFiles()
  const repository = await repo.open()
  await expect(repository.readBlobs(['1'.repeat(40), first])).rejects.toThrow('has no blob')
  expect((await repository.readCommit(first)).message).toBe('First')
})

test('a scratch tree holds one commit at a time, and leaves no trace', async () => {
  const { repo, first } = withFiles()
  const second = repo.commit({ 'src/a': null, b: 'b' })
  // As inside a git hook.
  const located = { GIT_DIR: join(repo.folder, '.git'), GIT_INDEX_FILE: join(repo.folder, '.git/index') }
  const repository = await openLocalRepository(repo.folder, { ...gitEnvironment, ...located })
  const scratch = await repository.openScratchTree(second)
  writeFileSync(join(scratch.folder, 'built'), '')
  writeFileSync(join(scratch.folder, 'b'), 'changed')
  await scratch.checkOut(first)
  expect(readdirSync(scratch.folder).sort()).toEqual(['.git', '.gitignore', 'src'])
  await scratch.remove()
  expect(existsSync(scratch.folder)).toBe(false)
  expect(repo.git('worktree', 'list').split('\n')).toHaveLength(1)
  expect([repo.git('status', '--short'), repo.git('rev-parse', 'HEAD')]).toEqual(['', second])
})
