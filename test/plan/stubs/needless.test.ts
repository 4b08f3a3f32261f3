import { expect, test } from '@jest/globals'
import type { Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { caller, ESM, plan } from '../planning.js'
import { callers, split } from './scenarios.js'

const ROUND = 'export function round(cents) {\n  return Math.round(cents / 100) * 100\n}\n'
const PAD = "export function pad(text) {\n  return text.padStart(10, ' ').toUpperCase()\n}\n"

/** `round` and `pad` leave a module that stays. */
async function forwardedWith(manifest: object, users: (module: string) => Files) {
  const { stubs } = await split((swap) => ({
    'package.json': JSON.stringify({ name: 'shop', type: 'module', ...manifest }),
    'util.js': `${swap(ROUND + PAD, '')}export const one = 1\n`,
    'money.js': swap(null, ROUND + PAD),
    ...users(swap('../util.js', '../money.js')),
  }))
  return stubs.flatMap(({ forwards }) => forwards.map(({ name }) => name))
}

const roundUsers = (module: string) => callers('use.js', () => caller('round', module, 'round(1) === 0'))

test('a name that nothing uses and no package publishes gets no stub', async () => {
  expect(await forwardedWith({ private: true }, () => ({}))).toEqual([])
  expect(await forwardedWith({ private: true }, roundUsers)).toEqual(['round'])
})

test('a published name gets one without a caller', async () => {
  expect(await forwardedWith({ exports: './util.js' }, () => ({}))).toEqual(['round', 'pad'])
})

test('a caller that takes the whole module may need any name', async () => {
  const takers = (module: string) =>
    callers('use.js', () => `import * as all from '${module}'\n\nexport const pick = (name) => all[name]\n`)
  expect(await forwardedWith({ private: true }, takers)).toEqual(['round', 'pad'])
})

test('a function that moves into its only caller gets no stub', async () => {
  const user = '\nexport const two = round(2)\n'
  const { stubs } = await split((swap) => ({
    'util.js': `${swap(ROUND, '')}export const one = 1\n`,
    'a/use.js': swap("import { round } from '../util.js'\n", ROUND) + user,
  }))
  expect(stubs).toEqual([])
})

test('a class whose callers must all land with it gets no stub', async () => {
  const till = (parameters: string) =>
    `export class Till {\n  constructor(${parameters}) {\n    this.cents = Math.round(cents)\n  }\n}\n`
  const { stubs } = await split((swap) => ({
    'util.js': `${swap(till('cents'), '')}export const one = 1\n`,
    'till.js': swap(null, till('rate, cents')),
    ...callers('use.js', () => caller('Till', swap('../util.js', '../till.js'), `new Till(${swap('1', '2, 1')})`)),
  }))
  expect(stubs).toEqual([])
})

describeWith('perl')('Perl', () => {
  const subs = (end: number) =>
    Array.from(
      { length: 12 },
      (_, at) => `sub step${at} {\n    my ($n) = @_;\n    return $n + ${at + end};\n}\n\n`,
    ).join('')
  const ROUNDER = 'sub round_off {\n    my ($cents) = @_;\n    return int($cents / 100) * 100;\n}\n\n'

  test.each([
    ['whose line ends change', '\r\n', ''],
    ['that is divided', '\n', ''],
    [
      'that comes to load the new module itself',
      '\n',
      'use Money ();\n\nsub total {\n    return Money::round_off(1);\n}\n\n',
    ],
    [
      'that comes to take the defaults of the new module',
      '\n',
      'use Money;\n\nsub total {\n    return Money::round_off(1);\n}\n\n',
    ],
    [
      'that comes to require the new module',
      '\n',
      'require Money;\n\nsub total {\n    return Money::round_off(1);\n}\n\n',
    ],
  ])('the stub in a file %s lands with its `use`', async (_, lineEnd, added) => {
    const result = await split(
      (swap) => ({
        'lib/Util.pm': `package Util;\nuse strict;\n\n${swap(subs(0) + ROUNDER, added + subs(1))}1;\n`.replaceAll(
          '\n',
          swap(lineEnd, '\n'),
        ),
        'lib/Money.pm': swap(null, `package Money;\nuse strict;\n\n${ROUNDER}1;\n`),
        'a/use.pl': `use strict;\nuse ${swap('Util', 'Money')} ();\n\n${swap('Util', 'Money')}::round_off(250) == 200 or die;\n`,
      }),
      'groups: { a: [a/] }\nmaxLines: 14',
    )
    expect(result.stubs).toHaveLength(1)
    await result.expectGreen('perl -Ilib a/use.pl')
  })
})

test('a deleted file whose users are all ported gets no last part, though some other name was missed', async () => {
  const { parts } = await plan({
    base: {
      ...ESM,
      'round.js': ROUND,
      'use.js': caller('round', './round.js', 'round'),
      'names.js': 'export const one = 1\nexport const two = 2\n',
      'missed.js': caller('two', './names.js', 'two'),
    },
    head: { 'round.js': null, 'use.js': 'console.log(1)\n', 'names.js': 'export const one = 1\n' },
    config: '{}',
  })
  expect(parts.map(({ kind }) => kind)).not.toContain('remove-stubs')
})
