import { expect, test } from '@jest/globals'
import { binding, linked, renamed } from './linking.js'

test('a C function whose heading changes lands with the calls that are adapted', async () => {
  const base = {
    'vm/compiler.c': 'Fn* compileSource(VM* vm,\n    char* text)\n{\n  return 0;\n}\n',
    'lib/meta.c': 'void evaluate(VM* vm)\n{\n  run(compileSource(vm, "1"));\n}\n',
    'cli/main.c': 'int main()\n{\n  return 1;\n}\n',
  }
  const split = await linked(base, {
    'vm/compiler.c': base['vm/compiler.c'].replace('text', 'text, int n'),
    'lib/meta.c': base['lib/meta.c'].replace('"1"', '"1", 0'),
    'cli/main.c': base['cli/main.c'].replace('1', '0'),
  })
  split.expectTied('vm/compiler.c', 'lib/meta.c')
  split.expectApart('vm/compiler.c', 'cli/main.c')
})

test('files that go from one package to another land together where there is room', async () => {
  const base = {
    'make/plugin.ts': "import type { Plugin } from 'rollup'\nexport const plugin: Plugin = { name: 'a' }\n",
    'run/host.ts': "import type { Plugin } from 'rollup'\nexport const nameOf = (given: Plugin) => given.name\n",
  }
  const split = await renamed(base, 'rollup', 'rolldown', 'maxLines: 400')
  split.expectTied('make/plugin.ts', 'run/host.ts')
})

test('callers leave a renamed function no later than a library takes over its name', async () => {
  const marks = (name: string, library: string) =>
    `from functools import cache${library === 'cache' ? '' : ` as ${library}`}\n\n\ndef ${name}(f):\n${'    f.marks = [f.__name__, 1, 2, 3]\n'.repeat(6)}    return ${library}(f)\n`
  const user = (name: string) => `from marks import ${name}\n\n\n@${name}\ndef job():\n    return 1\n`
  const users = (name: string) => Object.fromEntries(['a', 'b', 'c'].map((at) => [`${at}/job.py`, user(name)]))
  const split = await linked(
    { 'marks.py': marks('cache', 'plain'), ...users('cache') },
    { 'marks.py': marks('mark', 'cache'), ...users('mark') },
  )
  await split.expectGreen('python3 -B -c "from a.job import job; job.__wrapped__.marks"')
})

test('a new constant lands with the switch that covers its group', async () => {
  const codes = (names: string[]) =>
    `package ops\n\nconst (\n\tPush = iota\n${names.map((name) => `\t${name}\n`).join('')})\n`
  const show = (names: string[]) =>
    `package show\n\nimport "example.com/m/ops"\n\nfunc Show(op int) int {\n\tswitch op {\n${['Push', ...names].map((name) => `\tcase ops.${name}:\n\t\treturn 1\n`).join('')}\t}\n\treturn 0\n}\n`
  const files = (...names: string[]) => ({ 'ops/ops.go': codes(names), 'show/show.go': show(names) })
  const split = await linked(
    { 'go.mod': 'module example.com/m\n\ngo 1.19\n', ...files('Pop', 'Jump') },
    files('Pop', 'Jump', 'Call'),
    'maxLines: 400',
  )
  split.expectTied('ops/ops.go', 'show/show.go')
})

test('a name that its new file needs through a third one is not forwarded into a cycle', async () => {
  const moving = 'def wrap(value):\n    return [value, "wrapped", 1, 2, 3]\n'
  const sender = 'from pkg.models import Model\n\nDEFAULT = Model\n'
  const split = await linked(
    {
      'pkg/__init__.py': '',
      'pkg/errors.py': `class Failure(Exception):\n    pass\n\n\n${moving}`,
      'pkg/models.py': 'from pkg.errors import Failure, wrap\n\n\nclass Model:\n    made = wrap(Failure)\n',
      'pkg/sender.py': sender,
    },
    {
      'pkg/errors.py': 'class Failure(Exception):\n    pass\n',
      'pkg/models.py': 'from pkg.errors import Failure\n\n\nclass Model:\n    made = [Failure]\n',
      'pkg/sender.py': `${sender}\n\n${moving}`,
    },
  )
  await split.expectGreen('python3 -B -c "import pkg.models" && python3 -B -c "import pkg.sender"')
})

test('a method that only a library calls goes after the edits that can handle its type', async () => {
  const failure =
    'package run\n\ntype Failure struct{ Cause error }\n\nfunc (f Failure) Error() string { return "failed" }\n'
  const unwrap = '\nfunc (f Failure) Unwrap() error { return f.Cause }\n'
  const start = '\nfunc Start(cause error) error { return Failure{cause} }\n'
  const caller = (result: string) =>
    `package git\n\nimport (\n\t"errors"\n\n\t"example.com/m/run"\n)\n\nvar gone = errors.New("gone")\n\nfunc IsGone() bool {\n\treturn ${result}\n}\n`
  const split = await linked(
    {
      'go.mod': 'module example.com/m\n\ngo 1.19\n',
      'run/run.go': failure + unwrap + start,
      'git/git.go': caller('errors.Is(run.Start(gone), gone)'),
    },
    { 'run/run.go': failure + start, 'git/git.go': caller('run.Start(gone) != nil') },
  )
  split.expectNoLater('git/git.go', 'run/run.go')
})

test('a component and its user that give their ref the same new type land together', async () => {
  const files = (type: string) => ({
    'editor.ts': `import type { Editing, Formatting } from './types.js'\n\nexport const Editor = forwardRef<${type}>(() => draw())\n`,
    'page.ts': `import { Editor } from './editor.js'\nimport type { Editing, Formatting } from './types.js'\n\nexport function page() {\n  const ref = useRef<${type}>(null)\n  return show(Editor, ref)\n}\n`,
  })
  const types = 'export interface Editing {\n  focus(): void\n}\n'
  const precedes = await binding(
    { ...files('Editing'), 'types.ts': types },
    { ...files('Editing & Formatting'), 'types.ts': `${types}\nexport interface Formatting {\n  bold(): void\n}\n` },
  )
  expect([precedes('#page', '#Editor'), precedes('#Editor', '#page')]).toEqual([true, true])
})

test('code that guards against a missing field lands no later than the field becomes optional', async () => {
  const file = (mark: string, guard: string) => ({
    'button.ts': `export interface Button {\n  icon${mark}: () => string\n}\n\nexport function show({ icon }: Button) {\n  return [${guard}icon()]\n}\n`,
  })
  expect((await binding(file('', ''), file('?', 'icon && ')))('#show', '#Button')).toBe(true)
})
