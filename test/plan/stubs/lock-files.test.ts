import { expect, test } from '@jest/globals'
import { landedSets } from '../planning.js'
import { callers, split, type Swap } from './scenarios.js'

/** In every state the lock file matches the manifest, and the manifest has each package that code imports. */
async function expectInstallable(files: Parameters<typeof split>[0]) {
  const { parts, filesAfter } = await split(files)
  for (const landed of landedSets(parts)) {
    const state = await filesAfter(landed.flatMap(({ commits }) => commits))
    const { dependencies } = JSON.parse(state['package.json'])
    expect(JSON.parse(state['package-lock.json']).packages[''].dependencies).toEqual(dependencies)
    const imported = Object.values(state).flatMap((text) => text.match(/(?<=from ')[a-z-]+(?=')/g) ?? [])
    expect(Object.keys(dependencies)).toEqual(expect.arrayContaining(imported))
  }
}

function manifests(swap: Swap) {
  const dependencies = { [swap('cash', 'coins')]: '1.0.0' }
  const exports = { [swap('./util', './money')]: swap('./util.js', './money.js') }
  return {
    'package.json': JSON.stringify({ name: 'shop', type: 'module', exports, dependencies }, null, 2),
    'package-lock.json': JSON.stringify({ packages: { '': { dependencies } } }, null, 2),
  }
}

const price = (library: string, parameters: string) =>
  `import { round } from '${library}'\n\nexport function price(${parameters}) {\n  const whole = round(cents / 100)\n  return whole.toFixed(2)\n}\n`

test.each([
  ['forwarded', 'cents'],
  ['kept', 'rate, cents'],
])('a manifest matches its lock file while an old name is %s', (_, parameters) =>
  expectInstallable((swap) => ({
    ...manifests(swap),
    'util.js': swap(price('cash', 'cents'), null),
    'money.js': swap(null, price('coins', parameters)),
    ...callers(
      'use.js',
      () => `import { price } from '../${swap('util', 'money')}.js'\n\nprice(${swap('cents', parameters)})\n`,
    ),
  })),
)
