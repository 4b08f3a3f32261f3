import { expect, test } from '@jest/globals'
import { deprecate, port, restore } from '../../src/publish/index.js'
import { openLocalSplit } from '../plan/pieces/local-split.js'
import { run } from '../plan/planning.js'
import { importCommit } from '../support/repository.js'
import { BRIDGE_SAMPLES, type BridgeSample, type Sample, SAMPLES } from './samples.js'

const ALL_WORK = { passed: true, output: '$2\n$2\n$2\n' }

async function liveThrough(bridge: BridgeSample, language: Sample) {
  const { before, after, caller, project = language.project, check = language.check, showWarnings } = bridge
  const callers = (ported: boolean) => ({ ...project, ...caller('billing', ported), ...caller('search', ported) })
  const head = { ...callers(true), ...after }
  const local = await openLocalSplit({ ...callers(false), ...before }, head, 'maxFiles: 1')
  const push = (files: Record<string, string>) =>
    local.moveMain(importCommit(local.folder, 'refs/heads/main', local.tips.main, files, 'Work on'))
  const land = async (name: string) => local.land((await local.status()).parts.find((part) => part.name === name)!)
  const [latePath] = Object.keys(caller('late', false))

  const { parts, warnings } = await local.split()
  expect([parts.map(({ name }) => name), warnings]).toEqual([['foundation', 'billing', 'search', 'remove-stubs'], []])
  await land('foundation')
  push(caller('late', false))
  await land('billing')
  const bridged = await local.files()
  expect(bridged[bridge.uses.split('#')[0]]).toContain('Stub: ')
  expect(run(check, bridged)).toEqual(ALL_WORK)
  const replanned = await local.split()
  expect(replanned.parts.map(({ name }) => name)).toEqual(parts.map(({ name }) => name))
  expect(replanned.stragglers).toMatchObject([{ path: latePath, uses: bridge.uses }])

  await land('search')
  await local.run(deprecate)
  await land('deprecate')
  const deprecated = await local.files()
  const checked = run(check, deprecated)
  const { output } = showWarnings ? run(showWarnings, deprecated) : checked
  expect([checked.passed, output.split('\n').filter((line) => /deprecat/i.test(line))]).toEqual([
    true,
    [expect.any(String)],
  ])
  if (!showWarnings) expect(output).toContain('late/')
  await local.run(deprecate)
  expect((await local.status()).parts.filter(({ kind }) => kind === 'deprecate')).toHaveLength(1)

  if (bridge.isManual) {
    await local.run(port)
    expect((await local.status()).parts.map(({ kind }) => kind)).not.toContain('port')
    push(caller('late', true))
  } else {
    await local.run(port)
    await land('port')
  }
  expect((await local.status()).stragglers).toEqual([])
  await land('remove-stubs')
  expect(await local.files()).toEqual({ ...head, ...caller('late', true) })

  push(caller('late', false))
  await local.run(restore)
  await land('restore')
  expect(await local.files()).toEqual(deprecated)
}

for (const [name, samples] of Object.entries(BRIDGE_SAMPLES).filter(([, found]) => found.length)) {
  SAMPLES[name].describe(name, () => {
    test.each(samples)('$title is bridged, warns, is ported, goes and comes back', (sample) =>
      liveThrough(sample, SAMPLES[name]),
    )
  })
}
