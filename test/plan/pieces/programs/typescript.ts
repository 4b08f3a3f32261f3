import { fileURLToPath } from 'node:url'
import { argumentsFor, distinct, indented, type Module, paragraphs, type Printer, type Routine } from './model.js'
import { runOver, unusedIn } from './states.js'

const TSC = fileURLToPath(new URL('../../../../node_modules/.bin/tsc', import.meta.url))

const NODE_TYPES = `declare module 'node:assert' { export function strictEqual(a: number, b: number): void }
declare module 'node:test' { export function describe(title: string, body: () => void): void; export { describe as it } }
declare module 'node:util' { export function format(value: number): string }
`
const compilerOptions = { module: 'nodenext', strict: true, noUnusedLocals: true, lib: ['es5'], skipLibCheck: true }

/** Loads every file, which runs the tests, and calls all that it exports. */
const RUN_ALL = `import { strictEqual } from 'node:assert'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'

for (const path of readdirSync('.', { recursive: true }).filter((name) => name.endsWith('.js'))) {
  const loaded = await import('./' + path)
  for (const [name, value] of Object.entries(loaded.default ?? loaded)) test(path, () => {
    const methods = Object.getOwnPropertyNames(value.prototype ?? {}).filter((key) => key !== 'constructor')
    const results = name.endsWith('Ledger') ? methods.map((key) => new value()[key](7, 1)) : [value(7, 1)]
    for (const result of results) strictEqual(result, 7, path + ' ' + name)
  })
}
`
const NODE = 'node --test-reporter=spec run.mjs'

const importedAs = ({ kind, name, owner }: Routine) => (kind === 'method' ? owner : name)
const call = (routine: Routine, value: string | number) =>
  `${routine.kind === 'method' ? `new ${routine.owner}().` : ''}${routine.name}(${argumentsFor(routine, value)})`

function print(module: Module, isTyped: boolean) {
  const [type, exported, extension] = isTyped ? [': number', 'export ', 'ts'] : ['', '', 'js']
  const take = (names: string[], from: string) =>
    isTyped
      ? `import { ${distinct(names).join(', ')} } from '${from}'`
      : `const { ${distinct(names).join(', ')} } = require('${from}')`
  const define = (opening: string, { name, total, takesScale, steps, callees, usesLibrary }: Routine) => [
    `${opening}${name}(value${type}${takesScale ? `, scale${type}` : ''})${type} {`,
    `  let ${total} = value${takesScale ? ' * scale' : ''}`,
    ...steps.map((step) => `  ${total} += ${step} - ${step}`),
    ...callees.map((callee) => `  ${total} = ${call(callee, total)}`),
    usesLibrary && `  ${total} = Number(format(${total}))`,
    `  return ${total}`,
    '}',
  ]
  const methods = paragraphs(module.methods.map((method) => define('', method)))
  const offered = [...module.methods, ...module.functions].filter(({ kind }) => kind !== 'helper').map(importedAs)
  const source = paragraphs([
    [
      module.usesLibrary && take(['format'], 'node:util'),
      ...module.imports.map(([other, routines]) => take(routines.map(importedAs), `./${other}.js`)),
    ],
    methods ? [`${exported}class ${module.owner} {`, indented(methods, '  '), '}'] : [],
    ...module.functions.map((routine) => define(`${routine.kind === 'helper' ? '' : exported}function `, routine)),
    [!isTyped && `module.exports = { ${distinct(offered).join(', ')} }`],
  ])
  const cases = module.cases.map(({ title, subject, argument }) => [
    `it('${title}', () => {`,
    `  strictEqual(${call(subject, argument)}, ${argument})`,
    '})',
  ])
  const subjects = module.cases.map(({ subject }) => importedAs(subject))
  const tests = paragraphs([
    [
      take(['strictEqual'], 'node:assert'),
      take(['describe', 'it'], 'node:test'),
      take(subjects, `../src/${module.name}.js`),
    ],
    [`describe('${module.name}', () => {`, indented(paragraphs(cases), '  '), '})'],
  ])
  return {
    [`src/${module.name}.${extension}`]: source,
    ...(cases.length && { [`test/${module.name}.test.${extension}`]: tests }),
  }
}

export const typescript: Printer = {
  scaffold: { 'package.json': '{ "private": true, "type": "module" }\n' },
  print: (module) => print(module, true),
  check: (states) =>
    runOver(states, `'${TSC}' && ${NODE}`, {
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'node.d.ts': NODE_TYPES,
      'run.mjs': RUN_ALL,
    }),
}

export const commonJs: Printer = {
  scaffold: { 'package.json': '{ "private": true }\n' },
  print: (module) => print(module, false),
  check: (states) =>
    unusedIn(states, /^(?:const \{(.*)\} = require|function (\w+))/gm) + runOver(states, NODE, { 'run.mjs': RUN_ALL }),
}
