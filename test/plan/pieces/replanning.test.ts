import { expect, test } from '@jest/globals'
import { ESM } from '../planning.js'
import { difference, openLocalSplit } from './local-split.js'
import { CHAIN, file, namesIn, routine, take } from './samples.js'

type Local = Awaited<ReturnType<typeof openLocalSplit>>

/** Lands every part, and gives the files after each. */
async function landAll(local: Local) {
  const states = []
  for (let { parts } = await local.split(); ; { parts } = await local.status()) {
    const ready = parts.find(({ state }) => state === 'ready')
    if (!ready) return states
    local.land(ready)
    states.push(await local.files())
  }
}

const page = (name: string, from: string, values = '') => file(take(name, from), `${name}(${values})\n`)

test('a part whose file outgrows the limit keeps its name, and is divided', async () => {
  const local = await openLocalSplit(
    CHAIN.base,
    { ...ESM, 'src/cart.js': file(routine('open'), routine('weigh', 'open()')) },
    CHAIN.config,
  )
  const [{ name }] = (await local.split()).parts
  local.push(CHAIN.head)
  expect((await local.split()).parts).toMatchObject([{ name, lines: 11 }, { lines: 11 }, { lines: 11 }])
})

test('a stub does not bring back a definition that has gone', async () => {
  const base = {
    ...ESM,
    'util.js': file(routine('pad'), routine('trim'), routine('wrap')),
    'a/page.js': page('pad', '../util.js'),
    'b/page.js': page('wrap', '../util.js'),
  }
  const first = { ...base, 'util.js': file(routine('trim'), routine('wrap')), 'a/page.js': page('trim', '../util.js') }
  const second = {
    ...first,
    'util.js': routine('trim'),
    'text.js': routine('wrap'),
    'b/page.js': page('wrap', '../text.js'),
  }
  const local = await openLocalSplit(base, first, 'maxFiles: 1')
  await landAll(local)
  local.push(difference(first, second))
  const states = await landAll(local)
  expect(states.flatMap((files) => namesIn(files['util.js']))).not.toContain('pad')
  expect(states.at(-1)).toEqual(second)
})

test('a stub does not keep a definition as it was before a part changed it', async () => {
  const version = (path: string, parameters: string, values: string) => ({
    ...ESM,
    'util.js': routine('trim'),
    [path]: file(...(path === 'util.js' ? [routine('trim')] : []), routine('wrap', 'text', parameters)),
    'b/page.js': page('wrap', `../${path}`, values),
  })
  const [first, second] = [version('util.js', 'width, text', "80, 'a'"), version('text.js', 'width, text', "80, 'a'")]
  const local = await openLocalSplit(version('util.js', 'text', "'a'"), first, 'maxFiles: 1')
  await landAll(local)
  local.push(difference(first, second))
  const states = await landAll(local)
  expect(states.map((files) => files['util.js']).join()).not.toContain('wrap(text)')
  expect(states.at(-1)).toEqual(second)
})
