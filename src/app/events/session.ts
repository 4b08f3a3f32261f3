import { ObjectStore } from '../../git/store.js'
import { connectGitHub, RateLimited, type GitHub, type GitHubOptions } from '../../github/index.js'
import { WaitNotice, type HostedSplit } from '../../publish/index.js'
import { wording } from '../../report/index.js'

/** One repository, for the length of one task. */
export interface Session {
  github: GitHub
  store: ObjectStore
  /** Runs work on a split. Its dashboard then shows any wait for a rate limit. */
  onSplit<T>(number: number, work: (split: HostedSplit) => Promise<T>): Promise<T>
}

export async function openSession(options: GitHubOptions): Promise<Session> {
  let notice: WaitNotice | undefined
  const github = await connectGitHub({
    ...options,
    onWait(wait) {
      options.onWait?.(wait)
      void notice?.show(wait.resumeAt)
    },
  })
  const store = new ObjectStore(github.repository)

  async function onSplit<T>(number: number, work: (split: HostedSplit) => Promise<T>): Promise<T> {
    const split = { store, forge: github.forge, wording, number }
    const { forge, repository } = github.duringWait
    const shown = (notice = new WaitNotice({ ...split, forge, store: new ObjectStore(repository) }))
    let resumeAt: Date | undefined
    try {
      return await work({ ...split, inTurn: shown.inTurn })
    } catch (error) {
      if (error instanceof RateLimited) resumeAt = error.resumeAt
      throw error
    } finally {
      notice = undefined
      await (resumeAt ? shown.show(resumeAt) : shown.clear())
    }
  }

  return { github, store, onSplit }
}
