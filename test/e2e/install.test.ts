import { beforeAll, describe, expect, test } from '@jest/globals'
import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { scratchFolder } from '../support/files.js'
import { createRepository, gitEnvironment, runGit } from '../support/repository.js'

const INSTALL_TIMEOUT = 15 * 60_000

/** As the manual gives them, for a workflow that runs the package. */
const WORKFLOW_NPM_SETTINGS = Object.entries({ npm_config_allow_git: 'root', npm_config_allow_remote: 'root' })
/** The defaults of npm 12, which later releases of npm 11 obey too. */
const NPM_12 = 'allow-git=none\nallow-remote=none\n'

/** For each language: other files, then the module and a caller as they are with the module under a given name. */
const SAMPLES = {
  TypeScript: {
    others: { 'package.json': '{ "type": "module" }\n' },
    module: (name) => [`src/${name}.ts`, 'export function double(n: number): number {\n  return n * 2\n}\n'],
    caller: (name) => [
      'src/billing/total.ts',
      `import { double } from '../${name}.js'\n\nexport const total = double(2)\n`,
    ],
  },
  Python: {
    others: { 'shop/__init__.py': '' },
    module: (name) => [`shop/${name}.py`, 'def double(n):\n    return n * 2\n'],
    caller: (name) => ['shop/billing.py', `from shop.${name} import double\n\nTOTAL = double(2)\n`],
  },
  Perl: {
    others: {},
    module: (name) => [
      `lib/Shop/${name}.pm`,
      `package Shop::${name};\nuse strict;\nuse warnings;\nuse Exporter 'import';\nour @EXPORT_OK = qw(double);\n\nsub double { return $_[0] * 2 }\n\n1;\n`,
    ],
    caller: (name) => [
      'lib/Shop/Billing.pm',
      `package Shop::Billing;\nuse Shop::${name} qw(double);\n\nsub total { double(2) }\n\n1;\n`,
    ],
  },
  Go: {
    others: { 'go.mod': 'module example.com/shop\n\ngo 1.19\n' },
    module: (name) => [`${name}/double.go`, `package ${name}\n\nfunc Double(n int) int {\n\treturn n * 2\n}\n`],
    caller: (name) => [
      'billing/total.go',
      `package billing\n\nimport "example.com/shop/${name}"\n\nvar Total = ${name}.Double(2)\n`,
    ],
  },
}

function refactorIn({ others, module, caller }) {
  const repository = createRepository()
  const config = { '.github/split.yml': 'rest: directory\n' }
  repository.commit({ ...others, ...config, ...Object.fromEntries([module('util'), caller('util')]) })
  repository.git('checkout', '-q', '-b', 'refactor')
  repository.commit(Object.fromEntries([[module('util')[0], null], module('money'), caller('money')]))
  return repository
}

function npm(cwd, ...args) {
  // `npm test` hands down its own project's place, which would make this npm work on the checkout.
  const own = Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name))
  const env = Object.fromEntries([...own, ...WORKFLOW_NPM_SETTINGS])
  const flags = ['--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error']
  return execFileSync('npm', [...args, ...flags], { cwd, env, encoding: 'utf8', stdio: 'pipe' })
}

/** A copy, since packing builds, and other tests are running the checkout's own build. */
function copyOfProject() {
  const copy = scratchFolder()
  for (const path of [
    'scripts',
    'src',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.gitignore',
    'app.yml',
    'SKILL.md',
    'split.schema.json',
  ]) {
    cpSync(path, join(copy, path), { recursive: true })
  }
  return copy
}

const SOURCES = {
  'npm pack': () => {
    const copy = copyOfProject()
    symlinkSync(resolve('node_modules'), join(copy, 'node_modules'))
    return join(copy, npm(copy, 'pack').trim().split('\n').at(-1))
  },
  'a git URL': () => {
    const copy = copyOfProject()
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      ['commit', '-qm', 'Copy the project'],
    ])
      runGit(copy, args)
    return `git+file://${copy}`
  },
}

describe.each(Object.keys(SOURCES))("installed from %s, with the workflow's settings", (source) => {
  const home = scratchFolder({ 'package.json': '{ "private": true }\n', '.npmrc': NPM_12 })
  beforeAll(() => void npm(home, 'install', SOURCES[source]()), INSTALL_TIMEOUT)

  test.each(Object.keys(SAMPLES))('splitbot splits a repository in %s', (language) => {
    const { folder, git } = refactorIn(SAMPLES[language])
    const options = { cwd: folder, env: gitEnvironment, encoding: 'utf8' } as const
    const { parts } = JSON.parse(execFileSync(join(home, 'node_modules/.bin/splitbot'), ['split', '--json'], options))
    expect(parts.map(({ kind }) => kind)).toEqual(['foundation', 'group', 'remove-stubs'])
    expect(git('show', `${parts[0].commit}:${SAMPLES[language].module('util')[0]}`)).toContain('money')
    expect(git('diff', parts[2].commit, 'refactor')).toBe('')
  })

  test('each package that is bundled comes with its licence', () => {
    const dist = join(home, 'node_modules/splitbot/dist')
    const code = readdirSync(join(dist, 'chunks')).map((name) => readFileSync(join(dist, 'chunks', name), 'utf8'))
    const bundled = new Set(code.join('\n').match(/(?<=^\/\/ .*node_modules\/)[^/]+/gm))
    const notices = readFileSync(join(dist, 'THIRD-PARTY-LICENSES.txt'), 'utf8')
    expect([...bundled].sort()).toEqual(['yaml', 'zod'])
    for (const name of bundled) expect(notices).toContain(readFileSync(`node_modules/${name}/LICENSE`, 'utf8'))
  })

  test("the library runs the manual's example, and comes with types, the schema and the skill", () => {
    const script = join(home, 'example.mjs')
    writeFileSync(script, /```js\n([^`]*)```/.exec(readFileSync('docs/command-line.md', 'utf8'))[1])
    const options = { cwd: refactorIn(SAMPLES.TypeScript).folder, env: gitEnvironment, encoding: 'utf8' } as const
    expect(execFileSync(process.execPath, [script], options)).toBe('foundation billing remove-stubs\n')
    for (const path of ['dist/index.d.ts', 'split.schema.json', 'SKILL.md']) {
      expect(existsSync(join(home, 'node_modules/splitbot', path))).toBe(true)
    }
  })
})
