import { expect, test } from '@jest/globals'
import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { stronglyConnected } from '../src/plan/components.js'

const FLOW = ['git', 'config', 'languages', 'plan', 'publish', 'report', 'github', 'app', 'cli']

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts') && path !== 'index.ts')
  .map((path) => ({ path, text: readFileSync(`src/${path}`, 'utf8') }))
const imports = new Map(
  sources.map(({ path, text }) => [
    path,
    [...text.matchAll(/(?:^import [^']*|^export [^'=(]*from |await import\()'(\.[^']+)\.js'/gm)].map(([, specifier]) =>
      posix.join(posix.dirname(path), `${specifier}.ts`),
    ),
  ]),
)
const rank = (path: string) => FLOW.indexOf(path.split('/')[0])
const offenders = (pattern: RegExp, allowed: string[]) =>
  sources.filter(({ path, text }) => !allowed.includes(FLOW[rank(path)]) && pattern.test(text)).map(({ path }) => path)

test('every folder has its place in the flow', () => {
  expect(new Set(sources.filter(({ path }) => path.includes('/')).map(({ path }) => path.split('/')[0]))).toEqual(
    new Set(FLOW),
  )
})

test('no import runs against the flow', () => {
  const backwards = [...imports].flatMap(([path, targets]) =>
    targets.filter((target) => rank(target) > rank(path)).map((target) => `${path} imports ${target}`),
  )
  expect(backwards).toEqual([])
})

test('no files import each other, even for types', () => {
  expect([...imports.values()].flat().filter((target) => !imports.has(target))).toEqual([])
  expect(stronglyConnected(imports.keys(), (path) => imports.get(path)!).filter(({ length }) => length > 1)).toEqual([])
})

test('only the server and the command line print or read the environment', () => {
  expect(offenders(/^[^'"`\n*]*\b(process\.(env|stdout|stderr|argv)|console\.)/m, ['app', 'cli'])).toEqual([])
})

test('only github/ sends requests through Octokit', () => {
  expect(offenders(/octokit\.(request|graphql|paginate|rest)\b/, ['github'])).toEqual([])
})

test("only the named transitions can change a split's read-only state", () => {
  const escapes = /\bObject\.assign\(|\/writable\.js'/
  const outside = sources.filter(({ path }) => /^publish\/(?!state\/transitions\/)/.test(path))
  expect(outside.filter(({ text }) => escapes.test(text)).map(({ path }) => path)).toEqual([])
})
