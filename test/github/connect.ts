import { afterEach } from '@jest/globals'
import { Octokit } from '@octokit/rest'
import { ObjectStore } from '../../src/git/store.js'
import { connectGitHub, type GitHubOptions } from '../../src/github/index.js'
import { startStandIn, type StandIn, type StandInOptions } from '../stand-in/index.js'

export const silentLog = { debug() {}, info() {}, warn() {}, error() {} }

const running: StandIn[] = []
afterEach(() => Promise.all(running.splice(0).map((standIn) => standIn.stop())))

/** A stand-in that stops with the test, and a connection to it as the App's installation. */
export async function start(options: StandInOptions = {}) {
  const standIn = await startStandIn({ files: { 'README.md': 'Shop\n' }, ...options })
  running.push(standIn)
  return { standIn, ...(await connect(standIn)) }
}

export async function connect(
  standIn: StandIn,
  token = standIn.tokenFor(standIn.bot),
  options: Partial<GitHubOptions> = {},
) {
  const octokit = new Octokit({ baseUrl: standIn.url, auth: token, log: silentLog })
  const github = await connectGitHub({
    octokit,
    owner: standIn.owner,
    repo: standIn.repo,
    writeIntervalMs: 0,
    ...options,
  })
  standIn.traffic.clear()
  return { github, forge: github.forge, store: new ObjectStore(github.repository) }
}

/** Commits these texts on top of a commit; null deletes. */
export async function commitFiles(store: ObjectStore, parent: string, files: Record<string, string | null>) {
  const edits = Object.entries(files).map(([path, text]) => ({
    path,
    after: text === null ? undefined : { mode: '100644' as const, id: store.addBlob(Buffer.from(text)) },
  }))
  const tree = await store.editTree((await store.readCommit(parent)).tree, edits)
  return store.commit({ tree, parents: [parent], message: 'Change files' })
}

export function manyFiles(count: number, file: (n: number) => [path: string, text: string]) {
  return Object.fromEntries(Array.from({ length: count }, (_, n) => file(n)))
}
