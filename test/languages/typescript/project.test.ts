import { describe, expect, test } from '@jest/globals'
import { typescript } from '../../../src/languages/typescript/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { ES_PACKAGE } from './support.js'

const open = (files: Files) => typescript.open(treeOf(files))
const outline = async (text: string, path = 'a.ts') => (await (await open({ [path]: text })).outline(path))!

async function names(text: string, path?: string) {
  const { definitions } = await outline(text, path)
  return definitions.map(({ name, localName, kind, exported }) =>
    [exported ? 'export' : 'private', kind, name, localName].filter(Boolean).join(' '),
  )
}

async function uses(text: string, path = 'a.ts') {
  const found = await (await open({ [path]: text })).uses(path)
  return found.map(
    ({ specifier, name, localName, patches }) =>
      specifier + (name ? `#${name}` : '') + (localName ? ` as ${localName}` : '') + (patches ? ' patched' : ''),
  )
}

async function activeText(text: string, path?: string) {
  const { inert } = await outline(text, path)
  return inert.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text).replace(/\s+/g, '')
}

describe('outline', () => {
  test('lists the names of an ES module', async () => {
    const text = `import { x } from './x'
      export function f(a: string): void
      export function f(a: unknown) {}
      export const g = () => 1, { h } = x
      export let count = 0
      export interface Shape {}
      export namespace Types { export type A = 1 }
      export type Both = 1
      export const Both = 1
      const hidden = 1
      class Main {}
      export default Main
      export { x as y }
      export * as all from './x'`
    expect(await names(text)).toEqual([
      'export function f',
      'export function g',
      'export constant h',
      'export variable count',
      'export type Shape',
      'export type Types',
      'export constant Both',
      'private constant hidden',
      'export class default Main',
      'export alias y x',
      'export alias all',
    ])
  })

  test('lists CommonJS exports and JSDoc types', async () => {
    const text = `const { x } = require('./x')
      /** @typedef {{a: {b: number}}} Options */
      function f() {}
      module.exports = { f, x, g() {} }
      module.exports.count = 0
      function bump() { module.exports.count++ }
      Object.defineProperty(module.exports, 'y', { get: () => require('./y').y })`
    expect(await names(text, 'a.js')).toEqual([
      'export type Options',
      'export function f',
      'export alias x',
      'export function g',
      'export variable count',
      'private function bump',
      'export alias y',
    ])
  })

  test('gives signatures that ignore layout, comments and qualifiers, and nothing else', async () => {
    const signature = async (text: string) => (await outline(text)).definitions[0].signature
    const plain = await signature(`import * as m from './m'\nexport function f(a: m.T, b = "x"): m.T { return a }`)
    expect(await signature(`export const f = (\n  a: T, // why\n  b = 'x',\n): T => b`)).toBe(plain)
    expect(await signature(`export function f(a: T): T {}`)).not.toBe(plain)
    expect(await signature(`export async function f(a: T, b = 'x'): T {}`)).not.toBe(plain)
    const [made] = (await outline('export class A { size?: number; constructor(a: 1) {} go(b) {} }')).definitions
    expect(made).toMatchObject({ signature: '(a:1)' })
    expect(made.members).toEqual([
      { name: 'size', signature: '?:number' },
      { name: 'go', signature: '(b)' },
    ])
  })

  test.each([
    [
      "import * as old from './old' // é😀\nold.f(old.g as old.T)",
      "import { f, g, type T } from './new'\nf(g as T)",
      'a.ts',
    ],
    ["const old = require('./old')\nold.f(require('./old').g)", "const { f, g } = require('./new')\nf(g)", 'a.js'],
    ["jest.mock('./old')\nawait import('./old')", "jest.mock('./new')\nawait import('./new')", 'a.js'],
    ["import * as old from './old'\n;<old.A />", "import { A } from './new'\n;<A />", 'a.tsx'],
  ])('leaves a port of %j no active difference', async (before, after, path) => {
    expect((await activeText(before, path)).replace(';', '')).toBe(await activeText(after, path))
    expect(await activeText(after, path)).not.toBe('')
  })

  test('keeps offsets behind a byte-order mark, a shebang and bytes that are not UTF-8', async () => {
    const text = '\ufeff#!/usr/bin/env node\n// \udce9 😀\nexport const a = 1\n'
    const { definitions, unsure } = await outline(text, 'a.js')
    expect([unsure, text.slice(definitions[0].span.start, definitions[0].span.end)]).toEqual([
      undefined,
      'export const a = 1',
    ])
  })

  test('is unsure of what does not parse', async () => {
    expect((await outline('const a = 1\nconst b = ;')).unsure).toMatch(/line 2/)
    expect((await outline('if (done) return\nconst a = <b />', 'a.js')).unsure).toBeUndefined()
  })

  test('names one module for files that callers cannot tell apart', async () => {
    const paths = ['a.js', 'a.d.ts', 'a/index.ts', 'a.mjs']
    const modules = async (extra: Files) => {
      const project = await open({ ...extra, ...Object.fromEntries(paths.map((path) => [path, ''])) })
      return Promise.all(paths.map(async (path) => (await project.outline(path))!.module))
    }
    expect(await modules({})).toEqual(['a.js', 'a.js', 'a.js', 'a.mjs'])
    expect(await modules(ES_PACKAGE)).toEqual(['a.js', 'a.js', 'a/index.js', 'a.mjs'])
  })
})

describe('uses', () => {
  test.each([
    ["import d, { a as b, type T } from 'm'", ['m#default as d', 'm#a as b', 'm#T']],
    ["import 'm'; export { a as b } from 'n'; export * from 'o'", ['m', 'n#a', 'o']],
    ["import * as m from 'm'; m.a; m['b']; let t: m.T; const { c } = m; m.a", ['m#a', 'm#b', 'm#T', 'm#c']],
    ["import * as m from 'm'; const f = (m) => m.length; { const m = ''; m.at }; m.a", ['m#a']],
    ["import * as m from 'm'; register(m)", ['m as m']],
    ["const P = require('m'); Object.assign(P.prototype, {})", ['m#default as P']],
    ["import m = require('m'); m.a", ['m#a']],
    ["const P = require('m'); new P(); const z = require('n').y", ['m#default as P', 'n#y as z']],
    ["const { a } = await import('m'); import('n').then((n) => n.b); type T = import('o').U", ['m#a', 'n#b', 'o#U']],
    ["vi.mock('m'); vi.mock(import('n')); require.resolve('o')", ['m patched', 'n patched', 'o']],
    ["import * as m from 'm'; jest.spyOn(m, 'a'); require('n').b = 1", ['m#a patched', 'n#b patched']],
    ['/// <reference path="g.d.ts" />\nnew URL("w.js", import.meta.url)', ['./g.d.ts', './w.js']],
    ["declare module './m' { interface A {} }", ['./m patched']],
    ["const text = \"require('m')\" // import('n')\nrequire(text)", []],
  ])('of %s', async (text, expected) => {
    expect(await uses(text)).toEqual(expected)
  })

  test('counts JSDoc types, at their lines', async () => {
    const text = "/** @import D, { A as B } from './m' */\n\n/** @type {import('./n').T} */\nlet a"
    expect(await uses(text, 'a.js')).toEqual(['./m#default as D', './m#A as B', './n#T'])
    expect((await (await open({ 'a.js': text })).uses('a.js')).map(({ line }) => line)).toEqual([1, 1, 3])
  })
})

describe('trace', () => {
  const files = {
    'index.ts': "export * from './loop'\nexport * from './middle'",
    'loop.ts': "export * from './index'",
    'middle.ts': "import { a } from './end'\nexport { a as b }\nexport { gone } from './end'",
    'end.ts': 'export const a = 1\nconst hidden = 2\nexport default 3',
    'third.ts': "export * from 'react'",
    'same.js': "module.exports = require('./pool')",
    'pool.js': 'module.exports = class Pool {}',
    'api.js': "const Pool = require('./pool')\nmodule.exports = { Pool, ...require('./end') }",
    'data.json': '{}',
  }
  test.each([
    ['index.ts#b', 'index.ts#b middle.ts#b end.ts#a'],
    ['index.ts#missing', ''],
    ['index.ts#default', ''],
    ['middle.ts#gone', ''],
    ['end.ts#hidden', ''],
    ['absent.ts#a', ''],
    ['third.ts#useState', 'third.ts#useState'],
    ['data.json#default', 'data.json#default'],
    ['same.js#default', 'same.js#default pool.js#default'],
    ['pool.js#anything', 'pool.js#anything'],
    ['api.js#Pool', 'api.js#Pool pool.js#default'],
    ['api.js#a', 'api.js#a end.ts#a'],
    ['api.js#missing', ''],
  ])('of %s', async (place, expected) => {
    const [path, name] = place.split('#')
    const trail = await (await open(files)).trace({ path, name })
    expect(trail.map((step) => `${step.path}#${step.name}`).join(' ')).toBe(expected)
  })
})
