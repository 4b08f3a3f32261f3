import { expect } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { reach } from '../../src/collections.js'
import { type Config, DEFAULT_CONFIG, parseConfig } from '../../src/config/index.js'
import type { ObjectStore } from '../../src/git/store.js'
import { decodeText } from '../../src/git/text.js'
import { type Plan, type PlannedPart, planSplit } from '../../src/plan/index.js'
import { type Files, scratchFolder } from '../support/files.js'
import { createRepository, type FileChanges } from '../support/repository.js'

export interface Scenario {
  base: FileChanges
  head: FileChanges
  /** What reaches the base branch after the head has left it. */
  since?: FileChanges
  /** YAML. Without it, each file that can be is a group of its own. */
  config?: string
}

export async function requestFor({ base, head, since, config }: Scenario) {
  const repository = createRepository('--bare')
  const start = repository.commit(base)
  const headId = repository.commit(head)
  repository.git('update-ref', 'HEAD', start)
  const settings: Config = config ? parseConfig(config, 'split.yml') : { ...DEFAULT_CONFIG, maxFiles: 1 }
  const store = await repository.openStore()
  return { store, base: since ? repository.commit(since) : start, head: headId, config: settings }
}

export async function filesOf(store: ObjectStore, tree: string) {
  const files: Files = {}
  for (const [path, { id }] of await store.listFiles(tree)) files[path] = decodeText(await store.readBlob(id))
  return files
}

export function run(command: string, files: Files) {
  const env = { ...process.env, PYTHONDONTWRITEBYTECODE: '1', GOPROXY: 'off', GOTOOLCHAIN: 'local' }
  const { status, stdout, stderr } = spawnSync('sh', ['-c', command], {
    cwd: scratchFolder(files),
    env,
    encoding: 'utf8',
  })
  return { passed: status === 0, output: stdout + stderr }
}

/** Every set of parts that can have landed at some moment, each in landing order. */
export function landedSets(parts: PlannedPart[]) {
  let sets: PlannedPart[][] = [[]]
  for (const part of parts) {
    const ready = sets.filter((set) => part.after.every((name) => set.some((landed) => landed.name === name)))
    sets = [...sets, ...ready.map((set) => [...set, part])]
  }
  return sets
}

export function inspect(store: ObjectStore, plan: Plan) {
  const part = (name: string) => plan.parts.find((candidate) => candidate.name === name)!
  const partOf = (path: string) => plan.parts.find(({ files }) => files.includes(path))!
  const treeAfter = async (commits: PlannedPart['commits']) =>
    store.editTree(
      (await store.readCommit(plan.base)).tree,
      commits.flatMap(({ edits }) => edits),
    )
  const filesAfter = async (commits: PlannedPart['commits']) => filesOf(store, await treeAfter(commits))
  return {
    ...plan,
    store,
    part,
    partOf,
    treeAfter,
    filesAfter,
    /** Whether the part with the first path must land before the part with the second. */
    precedes: (first: string, next: string) =>
      reach(partOf(next).after, (name) => part(name).after).has(partOf(first).name),
    async expectGreen(command: string) {
      for (const landed of landedSets(plan.parts)) {
        const { passed, output } = run(command, await filesAfter(landed.flatMap(({ commits }) => commits)))
        expect(passed ? 'green' : `red after [${landed.map(({ name }) => name).join(', ')}]: ${output}`).toBe('green')
      }
    },
  }
}

export async function plan(scenario: Scenario) {
  const request = await requestFor(scenario)
  return inspect(request.store, await planSplit(request))
}

export const ESM = { 'package.json': '{ "type": "module" }\n' }

/** Loads every module in one process, so that the assertions in them run. */
export const LOAD_ALL = `node --input-type=module -e "for (const file of process.argv.slice(1)) await import(file)" $(find . -name '*.js' | sort)`

/** A module that imports names and asserts something about them. */
export const caller = (names: string, from: string, truth: string) =>
  `import assert from 'node:assert'\nimport { ${names} } from '${from}'\n\nassert(${truth})\n`
