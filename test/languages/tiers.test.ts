import { afterEach, expect, jest, test } from '@jest/globals'
import { languageOf } from '../../src/languages/index.js'
import { findStragglers, planDeprecation, planPort } from '../../src/plan/index.js'
import { LOAD_ALL, plan } from '../plan/planning.js'
import { SAMPLES } from './samples.js'

const { project, oldPath, newPath, before, after, moved, caller } = SAMPLES.typescript!
const language = languageOf(oldPath)!
const callers = (ported: boolean) => ({ ...caller('billing', ported), ...caller('search', ported) })
const movedName = {
  base: { ...project, [oldPath]: before, ...callers(false) },
  head: { [oldPath]: after, [newPath]: moved, ...callers(true) },
}

const complete = { ...language }

function keepOnlyReading() {
  jest.replaceProperty(language, 'stubs', undefined)
  delete language.precedences
}

afterEach(() => {
  jest.restoreAllMocks()
  Object.assign(language, complete)
})

test('without stubs, the callers of a moved name land no later than its removal', async () => {
  keepOnlyReading()
  const split = await plan(movedName)
  expect(split.stubs).toEqual([])
  expect(split.partOf('billing/main.js')).toBe(split.partOf(oldPath))
  await split.expectGreen(LOAD_ALL)
})

test('without stubs, a moved file stays until its callers have left', async () => {
  keepOnlyReading()
  // Enough files that stragglers are searched for by text.
  const bystanders = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`other/${at}.js`, '']))
  const split = await plan({
    base: { ...project, [oldPath]: moved.replace('format', 'fmt'), ...callers(false) },
    head: { [oldPath]: null, [newPath]: moved, ...callers(true) },
    since: { ...caller('late', false), ...bystanders },
  })
  expect(split.stubs).toEqual([{ path: oldPath, whole: true, forwards: [], kept: [] }])
  expect(split.stragglers.map(({ path }) => path)).toEqual(['late/main.js'])
  const { store, stubs, base: commit } = split
  const { tree } = await store.readCommit(commit)
  expect(await findStragglers({ store, stubs, tree, commit })).toHaveLength(3)
  expect(split.partOf('billing/main.js')).not.toBe(split.partOf('search/main.js'))
  expect(split.parts.at(-1)!.files).toContain(oldPath)
  await split.expectGreen('node billing/main.js && node search/main.js')
})

test('without aftercare, nothing is deprecated and stragglers are left for a person', async () => {
  jest.replaceProperty(language.stubs!, 'aftercare', undefined)
  const split = await plan({ ...movedName, since: caller('late', false) })
  const { store, stubs, stragglers, base: commit } = split
  const tree = await split.treeAfter(split.parts.slice(0, -1).flatMap(({ commits }) => commits))
  expect(stragglers.map(({ path }) => path)).toEqual(['late/main.js'])
  expect(await planDeprecation({ store, stubs, tree, commit })).toBeUndefined()
  expect(await planPort({ store, stubs, tree, commit, stragglers })).toEqual({ part: undefined, manual: stragglers })
})
