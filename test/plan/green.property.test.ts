import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { runInNewContext } from 'node:vm'
import { posix } from 'node:path'
import type { Files } from '../support/files.js'
import { landedSets, plan } from './planning.js'

/** A definition of the old module, and what the refactor does to it. */
const definition = fc.record({
  kind: fc.constantFrom('function', 'class'),
  goesTo: fc.constantFrom('lib/old.js', 'lib/one.js', 'lib/two.js'),
  renamed: fc.boolean(),
  swapsParameters: fc.constantFrom(false, false, false, true),
})
const refactor = fc.record({
  definitions: fc.array(definition, { minLength: 1, maxLength: 4 }),
  callers: fc.array(fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 }),
})
type Refactor = typeof refactor extends fc.Arbitrary<infer T> ? T : never

function project({ definitions, callers }: Refactor, done: boolean): Files {
  const shaped = definitions.map(({ kind, goesTo, renamed, swapsParameters }, n) => ({
    kind,
    n,
    path: done ? goesTo : 'lib/old.js',
    name: `${done && renamed ? 'Fresh' : 'Thing'}${n}`,
    swapped: done && swapsParameters,
  }))
  const files: Files = {}
  for (const path of new Set(shaped.map((thing) => thing.path))) {
    const own = shaped.filter((thing) => thing.path === path)
    const code = own.map(({ kind, n, name, swapped }) => {
      const [parameters, value] = [swapped ? 'b, a' : 'a, b', `(a - b) * ${n + 2} + '${'x'.repeat(n)}'.length`]
      return kind === 'function'
        ? `function ${name}(${parameters}) {\n  return { value: ${value} }\n}\n`
        : `class ${name} {\n  constructor(${parameters}) {\n    this.value = ${value}\n  }\n}\n`
    })
    files[path] = `${code.join('\n')}\nmodule.exports = { ${own.map(({ name }) => name).join(', ')} }\n`
  }
  callers.forEach((picks, index) => {
    const used = [...new Set(picks.map((pick) => shaped[pick % shaped.length]))]
    const imports = used.map(({ name, path }) => `const { ${name} } = require('../${path}')\n`)
    const calls = used.map(({ kind, n, name, swapped }) => {
      const call = `${kind === 'class' ? 'new ' : ''}${name}(${swapped ? '1, 2' : '2, 1'})`
      return `expectEqual(${call}.value, ${2 * n + 2})\n${kind === 'class' ? `expectOne(${n}, ${name})\n` : ''}`
    })
    files[`caller${index}/main.js`] = [...imports, '\n', ...calls].join('')
  })
  return files
}

/** Loads every file as CommonJS; throws on a wrong result, or a class that exists twice. */
function execute(files: Files) {
  const modules = new Map<string, { exports: unknown }>()
  const classes = new Map<number, unknown>()
  const globals = {
    expectEqual: (actual: unknown, wanted: unknown) => expect(actual).toBe(wanted),
    expectOne: (n: number, found: unknown) =>
      expect((classes.get(n) ?? classes.set(n, found).get(n)) === found).toBe(true),
  }
  const load = (path: string) => {
    if (!modules.has(path)) {
      const module = { exports: {} }
      modules.set(path, module)
      const require = (specifier: string) => load(posix.join(path, '..', specifier).replace(/(\.js)?$/, '.js'))
      if (files[path] === undefined) throw new Error(`${path} is missing`)
      runInNewContext(files[path], { ...globals, module, exports: module.exports, require })
    }
    return modules.get(path)!.exports
  }
  Object.keys(files).forEach(load)
}

test('every state of a random refactor works, and the foundation holds no caller that could wait', async () => {
  await fc.assert(
    fc.asyncProperty(refactor, async (drawn) => {
      const [base, head] = [project(drawn, false), project(drawn, true)]
      fc.pre(base['lib/old.js'] !== head['lib/old.js'])
      const split = await plan({ base, head: { 'lib/old.js': null, ...head } })
      for (const landed of landedSets(split.parts))
        execute(await split.filesAfter(landed.flatMap(({ commits }) => commits)))
      expect(await split.filesAfter(split.parts.flatMap(({ commits }) => commits))).toEqual(head)

      const couldWait = (picks: number[]) =>
        picks.every((pick) => !drawn.definitions[pick % drawn.definitions.length].swapsParameters)
      const early = split.parts.find(({ kind }) => kind === 'foundation')?.files ?? []
      expect(
        drawn.callers.filter((picks, index) => couldWait(picks) && early.includes(`caller${index}/main.js`)),
      ).toEqual([])
    }),
    { seed: 20261220, numRuns: Number(process.env.SPLITBOT_TEST_SEEDS ?? 40) },
  )
})
