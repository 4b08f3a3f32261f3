import { ObjectStore } from '../../git/store.js'
import { connectGitHub, RateLimited, type GitHub, type GitHubOptions } from '../../github/index.js'
import { showWait, type HostedSplit } from '../../publish/index.js'
import { wording } from '../../report/index.js'

/** One repository, for the length of one task. */
export interface Session {
  github: GitHub
  store: ObjectStore
  /** Runs work on a split. Its dashboard then shows any wait for a rate limit. */
  onSplit<T>(number: number, work: (split: HostedSplit) => Promise<T>): Promise<T>
}

export async function openSession(options: GitHubOptions): Promise<Session> {
  let announce: ((until: Date) => void) | undefined
  const github = await connectGitHub({
    ...options,
    onWait(wait) {
      options.onWait?.(wait)
      announce?.(wait.resumeAt)
    },
  })
  const store = new ObjectStore(github.repository)

  async function onSplit<T>(number: number, work: (split: HostedSplit) => Promise<T>): Promise<T> {
    const split = { store, forge: github.forge, wording, number }
    const { forge, repository } = github.duringWait
    const duringWait = { ...split, forge, store: new ObjectStore(repository) }
    let notices = Promise.resolve()
    announce = (until) => {
      // The same limit may well refuse the notice, and the work matters more.
      notices = notices.then(() => showWait(duringWait, until)).catch(() => {})
    }
    try {
      return await work(split)
    } catch (error) {
      if (error instanceof RateLimited) announce(error.resumeAt)
      throw error
    } finally {
      announce = undefined
      await notices
    }
  }

  return { github, store, onSplit }
}
