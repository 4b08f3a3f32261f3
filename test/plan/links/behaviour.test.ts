import { describe, expect, test } from '@jest/globals'
import { caller, ESM, LOAD_ALL } from '../planning.js'
import { linked, moved } from './linking.js'

const edited = (files: Record<string, string>, path: string, from: string, to: string) => ({
  [path]: files[path]!.replaceAll(from, to),
})

describe('a change of behaviour lands with the users that adapt to it', () => {
  test('another exception, where the limits leave room for a doubt', async () => {
    const base = {
      'z/find.py': 'def find():\n    raise KeyError()\n',
      'a/use.py':
        'from z.find import find\n\n\ndef safe():\n    try:\n        find()\n    except KeyError:\n        pass\n',
    }
    const { expectGreen } = await linked(
      base,
      {
        ...edited(base, 'z/find.py', 'KeyError', 'OSError'),
        ...edited(base, 'a/use.py', 'KeyError', 'OSError'),
      },
      'maxFiles: 1\n',
    )
    await expectGreen('python3 -c "from a.use import safe; safe()"')
  })

  test.each([
    ['function', 'def run(job):', 'from z.run import run', 'run(job)'],
    ['method', 'class Runner:\n  def execute(self, job):', 'from z.run import Runner', 'Runner().execute(job)'],
  ])('an error type that a %s leaves to its caller to make', async (_, heading, imported, call) => {
    const failure = (field: string) => `class Failure(Exception):\n    ${field} = 0\n`
    const callee = (body: string) => `from y.failure import Failure\n\n\n${heading}\n    ${body}\n`
    const user = (handler: string) =>
      `from y.failure import Failure\n${imported}\n\n\ndef safe(job):\n    try:\n        return ${call}\n    ${handler}\n`
    const { expectTied } = await linked(
      {
        'y/failure.py': failure('code'),
        'z/run.py': callee('return job() or Failure().with_traceback(None)'),
        'a/use.py': user('except Failure as error:\n        return error'),
      },
      {
        'y/failure.py': failure('status'),
        'z/run.py': callee('return job()'),
        'a/use.py': user('except OSError:\n        return Failure()'),
      },
    )
    expectTied('z/run.py', 'a/use.py')
  })

  test('another shape of result', async () => {
    const { expectGreen } = await linked(
      {
        ...ESM,
        'z/size.js': 'export const size = () => [1, 2]\n',
        'a/use.js': caller('size', '../z/size.js', 'size()[0]'),
      },
      {
        'z/size.js': 'export const size = () => ({ w: 1, h: 2 })\n',
        'a/use.js': caller('size', '../z/size.js', 'size().w'),
      },
    )
    await expectGreen(LOAD_ALL)
  })

  test('another separator in a string', async () => {
    const at = (mark: string) => ({
      ...ESM,
      'z/row.js': `export const row = (cells) => cells.join('${mark}')\n`,
      'a/row.test.js': caller('row', '../z/row.js', `row([1, 2]) === '1${mark}2'`),
    })
    await (await linked(at(';'), at(','))).expectGreen(LOAD_ALL)
  })

  test('a moved function that gains a callback', async () => {
    const { expectGreen } = await linked(
      {
        ...ESM,
        'old.js': 'export function each(list) {\n  const copy = [...list]\n  return copy.map(String)\n}\n',
        'a/use.js': caller('each', '../old.js', "each([1])[0] === '1'"),
      },
      {
        'old.js': null,
        'lib/each.js': 'export function each(list, visit) {\n  const copy = [...list]\n  return copy.map(visit)\n}\n',
        'a/use.js': caller('each', '../lib/each.js', "each([1], (n) => `${n}`)[0] === '1'"),
      },
    )
    await expectGreen(LOAD_ALL)
  })

  test('expected output that an unchanged test reads', async () => {
    const at = (word: string) => ({
      'greet.py': `def greet():\n    return "${word}"\n`,
      'tests/data/greeting.txt': word,
      'tests/test_greet.py': 'from greet import greet\n\nassert greet() == open("tests/data/greeting.txt").read()\n',
    })
    await (await linked(at('Hi'), at('Hello'))).expectGreen('python3 -m tests.test_greet')
  })

  test('a function type that an unchanged file gives its functions', async () => {
    const at = (parameters: string) => ({
      'go.mod': 'module m\n',
      'hook/hook.go': `package hook\n\ntype Hook func(${parameters})\n`,
      'audit/audit.go': `package audit\n\nfunc Record(${parameters}) {}\n`,
      'main.go':
        'package main\n\nimport (\n\t"m/audit"\n\t"m/hook"\n)\n\nvar _ hook.Hook = audit.Record\n\nfunc main() {}\n',
    })
    ;(await linked(at('id int'), at('id int, force bool'))).expectTied('hook/hook.go', 'audit/audit.go')
  })

  test('a signature behind an alias that only a framework resolves', async () => {
    const at = (parameters: string, values: string) => ({
      'package.json': '{}\n',
      'src/lib/clip.js': `export const clip = (${parameters}) => [${parameters}]\n`,
      'src/routes/page.js': `import { clip } from '$lib/clip'\nexport const load = () => clip(${values})\n`,
    })
    ;(await linked(at('text', "'a'"), at('width, text', "1, 'a'"))).expectTied('src/lib/clip.js', 'src/routes/page.js')
  })
})

describe('a stub does not change behaviour', () => {
  test('by copying a variable that is written to', async () => {
    const base = {
      'flags.py': 'DEBUG = False\n',
      'a/on.py': 'import flags\n\n\ndef on():\n    flags.DEBUG = True\n',
      'b/read.py': 'import flags\n\n\ndef read():\n    return flags.DEBUG\n',
    }
    const { expectGreen } = await linked(base, {
      ...moved(base, 'flags.py', 'state.py'),
      ...edited(base, 'a/on.py', 'flags', 'state'),
      ...edited(base, 'b/read.py', 'flags', 'state'),
    })
    await expectGreen('python3 -c "from a.on import on; from b.read import read; on(); assert read()"')
  })

  test('by hiding a function from the patch that names it', async () => {
    const base = {
      'app/__init__.py': '',
      'app/clock.py': 'def now():\n    return 1\n\n\ndef stamp():\n    return now()\n',
      'main.py': 'from app.clock import stamp\n',
      'conftest.py':
        'from unittest.mock import patch\n\n\ndef freeze():\n    patch("app.clock.now", lambda: 0).start()\n',
    }
    const { expectGreen } = await linked(base, {
      ...moved(base, 'app/clock.py', 'app/timer.py'),
      ...edited(base, 'main.py', 'clock', 'timer'),
      ...edited(base, 'conftest.py', 'clock', 'timer'),
    })
    await expectGreen('python3 -c "import conftest, main; conftest.freeze(); assert main.stamp() == 0"')
  })

  const stubOf = async (others: Record<string, string>, text: string) => {
    const base = { ...others, 'src/save.ts': text, 'src/a/form.ts': "import { save } from '../save'\nsave()\n" }
    const { filesAfter, part } = await linked(
      base,
      { ...moved(base, 'src/save.ts', 'src/db/save.ts'), ...edited(base, 'src/a/form.ts', '../', '../db/') },
      'groups: { forms: [src/a/] }\n',
    )
    return (await filesAfter(part('foundation').commits))['src/save.ts']
  }

  test('by repeating a directive', async () => {
    const stub = await stubOf({}, "'use server'\n\nexport async function save() {}\n")
    expect(stub).toContain('./db/save')
    expect(stub).not.toContain('use server')
  })

  test('by a specifier that only the type checker resolves', async () => {
    const others = {
      'tsconfig.json': '{ "compilerOptions": { "baseUrl": "." } }\n',
      'src/row.ts': 'export type Row = 1\n',
    }
    expect(await stubOf(others, "import type { Row } from 'src/row'\n\nexport function save(_?: Row) {}\n")).toContain(
      "'./db/save'",
    )
  })
})

describe('what is loaded for its effect', () => {
  test('in Python is registered exactly once', async () => {
    const register = (name: string) => `KINDS.append("${name}")\n`
    const header = 'from kinds import KINDS\n\n'
    const main = 'import builtin\nfrom kinds import KINDS\n'
    const { expectGreen } = await linked(
      { 'kinds.py': 'KINDS = []\n', 'builtin.py': header + register('csv') + register('xml'), 'main.py': main },
      {
        'builtin.py': header + register('csv'),
        'markup.py': header + register('xml'),
        'main.py': `import markup\n${main}`,
      },
    )
    await expectGreen('python3 -c "import main; assert len(main.KINDS) == 2"')
  })

  test('in Go leaves one package as the next is imported', async () => {
    const init = 'import "m/reg"\n\nfunc init() { reg.Add("png") }\n'
    const main = (more: string) => `package main\n\nimport (\n\t_ "m/core"\n${more})\n\nfunc main() {}\n`
    const { expectNoLater } = await linked(
      {
        'go.mod': 'module m\n',
        'reg/reg.go': 'package reg\n\nfunc Add(string) {}\n',
        'core/core.go': `package core\n\n${init}\nconst Name = "core"\n`,
        'main.go': main(''),
      },
      {
        'core/core.go': 'package core\n\nconst Name = "core"\n',
        'png/png.go': `package png\n\n${init}`,
        'main.go': main('\t_ "m/png"\n'),
      },
    )
    expectNoLater('main.go', 'core/core.go')
  })
})

test('a generate line follows its generator', async () => {
  const base = {
    'go.mod': 'module m\n',
    'gen/main.go': 'package main\n\nfunc main() {}\n',
    'api/api.go': 'package api\n\n//go:generate go run ../gen\n',
  }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'gen/main.go', 'tools/maker/main.go'),
    ...edited(base, 'api/api.go', '../gen', '../tools/maker'),
  })
  await expectGreen('cd api && test -f "$(grep -o "[.][.]/.*" api.go)/main.go"')
})

test('a global type stays until its users import it', async () => {
  const user = 'export const first = (rows: Row[]) => rows[0]\n'
  const { expectNoLater } = await linked(
    { 'a/globals.d.ts': 'type Row = { id: number }\ntype Cell = string\n', 'z/first.ts': user },
    {
      'a/globals.d.ts': 'type Cell = string\n',
      'm/row.ts': 'export type Row = { id: number }\n',
      'z/first.ts': `import type { Row } from '../m/row'\n${user}`,
    },
  )
  expectNoLater('z/first.ts', 'a/globals.d.ts')
})

test('an export stays while a component imports it', async () => {
  const page = (name: string) => `<script>\nimport { ${name} } from '../a/text.js'\n</script>\n{${name}}\n`
  const one = 'export const one = 1\n'
  const { expectGreen } = await linked(
    { 'a/text.js': `${one}export const two = 2\n`, 'z/Page.svelte': page('two') },
    { 'a/text.js': one, 'z/Page.svelte': page('one') },
  )
  await expectGreen('! grep -q two z/Page.svelte || grep -q two a/text.js')
})

test('a manual mock is beside the module that its test mocks', async () => {
  const base = {
    'src/net.js': 'export const get = () => fetch("/")\n',
    'src/__mocks__/net.js': 'export const get = () => "canned"\n',
    'test/net.test.js': "import { get } from '../src/net'\njest.mock('../src/net')\ntest('get', () => get())\n",
  }
  const { expectGreen } = await linked(base, {
    ...moved(base, 'src/net.js', 'src/io/net.js'),
    ...moved(base, 'src/__mocks__/net.js', 'src/io/__mocks__/net.js'),
    ...edited(base, 'test/net.test.js', 'src/net', 'src/io/net'),
  })
  await expectGreen(
    'if grep -q io/net test/net.test.js; then test -f src/io/__mocks__/net.js; else test -f src/__mocks__/net.js; fi',
  )
})

test('the migrations of a renamed app are under the name that the settings list', async () => {
  const base = {
    'settings.py': 'APPS = ["blog"]\n',
    'blog/__init__.py': '',
    'blog/models.py': 'class Post:\n    pass\n',
    'blog/migrations/0001_posts.py': 'STEPS = ["posts"]\n',
  }
  const paths = Object.keys(base).filter((path) => path.startsWith('blog/'))
  const head = Object.assign(
    edited(base, 'settings.py', 'blog', 'news'),
    ...paths.map((path) => moved(base, path, path.replace('blog', 'news'))),
  )
  await (await linked(base, head)).expectGreen(`test -f "$(cut -d'"' -f2 settings.py)/migrations/0001_posts.py"`)
})
