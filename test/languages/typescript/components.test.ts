import { describe, expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { plan } from '../../plan/planning.js'
import { treeOf } from '../../support/files.js'
import { stubOf, write } from './support.js'

/** Each puts the code where it runs, beside markup that only looks like code. */
const COMPONENTS: Record<string, (code: string, markup?: string) => string> = {
  'A.vue': (code, markup = '') =>
    `<!-- <script>import './no'</script> -->\n<template><p>it's é ${markup}</p></template>\n` +
    `<script>\nexport default { name: 'A' }\n</script>\n<script setup lang="ts" generic="T extends Map<1, 2>">\n${code}\n</script>\n`,
  'A.svelte': (code, markup = '') =>
    `<script lang="ts">\n${code}\n</script>\n<script type="application/ld+json">{ "a": 1, "b": 2 }</script>\n<p>it's ${markup}</p>\n`,
  'A.astro': (code, markup = '') =>
    `---\n${code}\nif (Astro.locals.gone) return Astro.redirect('/')\n---\n<p>it's ${markup}</p>\n`,
  'A.mdx': (code, markup = '') =>
    `---\ntitle: A\n---\n\n${code}\n\nexport const B = () => {\n\n  return <b />\n}\n\nIt's what we\nimport here ${markup}\n\n` +
    "```js\n\nimport './no'\n```\n",
}
const UTIL = { 'util.ts': 'export const fmt = (n: number) => `$${n}`\n' }
const MONEY = { 'money.ts': 'export const format = (n: number) => `$${n}`\n' }

describe.each(Object.entries(COMPONENTS))('%s', (path, component) => {
  test('is a caller, and a module with a default export', async () => {
    const text = component("import { fmt } from './util'", '{fmt(1)}')
    const project = await typescript.open(treeOf({ ...UTIL, [path]: text, 'main.ts': `import A from './${path}'` }))
    const line = text.split('\n').findIndex((one) => one.includes('./util')) + 1
    expect(await project.uses(path)).toEqual([{ specifier: './util', path: 'util.ts', name: 'fmt', line }])
    expect(await project.uses('main.ts')).toMatchObject([{ path, name: 'default' }])
    expect(await project.trace({ path, name: 'default' })).toEqual([{ path, name: 'default' }])
    const { inert, unsure } = (await project.outline(path))!
    expect([unsure, ...inert.map(({ start, end }) => text.slice(start, end))]).toEqual([
      undefined,
      "import { fmt } from './util'",
    ])
    expect(await project.layout(path)).toBeUndefined()
  })

  test('is ported, with the qualified names in its markup', async () => {
    const ported = (text: string) =>
      typescript.stubs.aftercare.port(
        path,
        [stubOf('util.ts', { fmt: 'money.ts#format' })],
        treeOf({ ...UTIL, ...MONEY, [path]: text }),
      )
    expect(await ported(component("import { fmt } from './util';", '{fmt(1)}'))).toBe(
      component("import { format as fmt } from './money';", '{fmt(1)}'),
    )
    expect(await ported(component("import * as u from './util'", '{u.fmt(1)}'))).toBe(
      component("import * as u from './money'", '{u.format(1)}'),
    )
  })

  test('gets no forwarder', async () => {
    const [text, moved] = [component(''), `new/${path}`]
    const stub = stubOf(path, { default: `${moved}#default` }, { movedTo: moved })
    const { refused } = await write({ [path]: text }, { [moved]: text }, stub)
    expect(refused).toEqual([{ reason: expect.stringContaining('component') }])
  })
})

test('a component that the change missed is a straggler', async () => {
  const { stragglers } = await plan({
    base: {
      ...UTIL,
      'a/a.ts': "import { fmt } from '../util'\nfmt(1)\n",
      'A.vue': COMPONENTS['A.vue']("import { fmt } from './util'"),
    },
    head: { 'util.ts': null, ...MONEY, 'a/a.ts': "import { format } from '../money'\nformat(1)\n" },
  })
  expect(stragglers).toMatchObject([{ path: 'A.vue', uses: 'util.ts#fmt' }])
})

test('a component stays whole for its old callers, unless it has state or has lost an import', async () => {
  const keep = (text: string, after = UTIL) =>
    write({ ...UTIL, 'A.svelte': text }, after, stubOf('A.svelte', {}, { whole: true, kept: ['default'] }))
  const text = COMPONENTS['A.svelte']("import { fmt } from './util'")
  expect(await keep(text)).toEqual({ text, refused: [] })
  expect((await keep(text, { 'util.ts': '' })).refused).toHaveLength(1)
  expect((await keep(`<script module>\nlet count = 0\n</script>\n${text}`)).refused).toHaveLength(1)
})

test('a script that lies in another file is used', async () => {
  const project = await typescript.open(treeOf({ ...UTIL, 'A.vue': '<script lang="ts" src="./util.ts"></script>\n' }))
  expect(await project.uses('A.vue')).toMatchObject([{ path: 'util.ts' }])
})
