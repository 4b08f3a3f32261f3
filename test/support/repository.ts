/// <reference types="node" />
import { afterAll } from '@jest/globals'
import { execFileSync } from 'node:child_process'
import { openLocalRepository, type LocalRepository } from '../../src/git/local/index.js'
import type { FileMode } from '../../src/git/objects.js'
import { ObjectStore } from '../../src/git/store.js'
import { decodeText, encodeText } from '../../src/git/text.js'
import { scratchFolder } from './files.js'

/** Null deletes. A link's content is its target, and a submodule's is its commit id. */
export type FileChanges = Record<string, string | Buffer | null | { mode: FileMode; content: string | Buffer }>

/** Shuts out the machine's own git settings. */
export const gitEnvironment = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'author',
  GIT_AUTHOR_EMAIL: 'author@example.com',
  GIT_COMMITTER_NAME: 'author',
  GIT_COMMITTER_EMAIL: 'author@example.com',
}

const opened: LocalRepository[] = []
afterAll(() => opened.forEach((repository) => repository.close()))

/** Runs git in the folder, and gives its output without the last line end. */
export function runGit(folder: string, args: string[], input?: Buffer) {
  const options = { cwd: folder, env: gitEnvironment, input, maxBuffer: Infinity, stdio: 'pipe' } as const
  return decodeText(execFileSync('git', args, options)).replace(/\n$/, '')
}

/** Commits to a ref with one process and no work tree, whatever the names and modes. */
export function importCommit(
  folder: string,
  ref: string,
  parent: string | undefined,
  files: FileChanges,
  message: string,
) {
  const data = (content: string | Buffer) => {
    const bytes = typeof content === 'string' ? encodeText(content) : content
    return [`data ${bytes.length}\n`, bytes, '\n']
  }
  const quoted = (path: string) =>
    `"${[...encodeText(path)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`
  const entries = Object.entries(files)
  const script = [
    `commit ${ref}\nmark :1\ncommitter author <author@example.com> now\n`,
    data(message.endsWith('\n') ? message : `${message}\n`),
    parent ? `from ${parent}\n` : '',
    entries.map(([path, file]) => (file === null ? `D ${quoted(path)}\n` : '')),
    entries.flatMap(([path, file]) => {
      if (file === null) return []
      const { mode, content } =
        typeof file === 'string' || Buffer.isBuffer(file) ? { mode: '100644', content: file } : file
      if (mode === '160000') return [`M 160000 ${content.toString()} ${quoted(path)}\n`]
      return [`M ${mode} inline ${quoted(path)}\n`, ...data(content)]
    }),
    '\nget-mark :1\n',
  ].flat()
  const input = Buffer.concat(script.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)))
  return runGit(folder, ['fast-import', '--quiet', '--force', '--date-format=now'], input)
}

/** A real git repository on the branch main, removed when the test file ends. The options go to `git init`. */
export function createRepository(...initOptions: string[]) {
  const folder = scratchFolder()
  const git = (...args: string[]) => runGit(folder, args)
  git('init', '--quiet', '--initial-branch=main', '--template=', ...initOptions)

  async function open() {
    const repository = await openLocalRepository(folder, gitEnvironment)
    opened.push(repository)
    return repository
  }

  return {
    folder,
    git,
    open,
    openStore: async () => new ObjectStore(await open()),
    /** Commits onto the current branch and brings the work tree along. Returns the commit's id. */
    commit(files: FileChanges, message = 'Change files') {
      const parent = git('rev-list', '--max-count=1', '--ignore-missing', 'HEAD', '--') || undefined
      const id = importCommit(folder, 'refs/importing', parent, files, message)
      if (initOptions.includes('--bare')) git('update-ref', 'HEAD', id)
      else git('reset', '--quiet', '--hard', id)
      git('update-ref', '-d', 'refs/importing')
      return id
    },
  }
}
