import { CONFIG_PATHS, findConfig } from '../../config/index.js'
import { sameEntry, type Entry, type Oid } from '../../git/objects.js'
import { ObjectStore } from '../../git/store.js'
import { Refusal } from '../../refusal.js'
import { configCheck } from '../../report/index.js'
import type { Session } from './session.js'

/** Sets a check on a pull request that adds or changes the configuration file. */
export async function checkConfig({ github }: Session, number: number): Promise<void> {
  const { forge } = github
  const store = new ObjectStore(github.sparseRepository)
  const { state, head, baseBranch } = await forge.pullRequest(number)
  const file = state === 'open' && (await configFileAt(store, head))
  const base = file && (await store.repository.readRef(`refs/heads/${baseBranch}`))
  const mergeBase = base && (await store.repository.mergeBase(base, head))
  if (!mergeBase || sameEntry(file, await configFileAt(store, mergeBase))) return
  const outcome = await findConfig({ store, base, head }).then(
    ({ config }) => config,
    (error: unknown) => (error instanceof Refusal ? error : Promise.reject(error)),
  )
  await forge.setCheck(head, configCheck(outcome))
}

async function configFileAt(store: ObjectStore, commit: Oid): Promise<Entry | undefined> {
  const { tree } = await store.readCommit(commit)
  return (await Promise.all(CONFIG_PATHS.map((path) => store.entryAt(tree, path)))).find(Boolean)
}
