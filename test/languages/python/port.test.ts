import { beforeAll, expect, test } from '@jest/globals'
import fc from 'fast-check'
import { python } from '../../../src/languages/python/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { foundation, lines, run, stubOf } from './support.js'

const define = (...names: string[]) => lines(...names.map((name) => `def ${name}(): return "${name}"`))
const BEFORE = {
  'pkg/__init__.py': 'VERSION = 1\n',
  'pkg/util.py': define('fmt', 'parse', 'stay', 'stay2'),
  'pkg/old.py': define('f', '_g'),
  'pkg/both.py': define('left', 'right', 'dropped'),
}
const AFTER = {
  'pkg/__init__.py': 'VERSION = 1\n',
  'pkg/util.py': define('stay', 'stay2'),
  'pkg/money.py': define('render', 'parse', 'left'),
  'pkg/new.py': define('f', '_g', 'right'),
}
const STUBS = [
  stubOf('pkg/util.py', { 'pkg/money.py': ['fmt:render', 'parse'] }),
  stubOf('pkg/old.py', { 'pkg/new.py': ['f'] }, { movedTo: 'pkg/new.py' }),
  stubOf('pkg/both.py', { 'pkg/money.py': ['left'], 'pkg/new.py': ['right'] }, { whole: true, kept: ['dropped'] }),
]

let files: Files
beforeAll(async () => {
  files = (await foundation(BEFORE, AFTER, STUBS)).files
})

const ported = (text: string, path = 'pkg/caller.py') =>
  python.stubs.aftercare.port(path, STUBS, treeOf({ ...files, [path]: text }))

test.each([
  ['from .old import f, _g as g  # why\n', 'from .new import f, _g as g  # why\n'],
  [
    'from pkg.util import fmt, stay  # why\r\nx\r\n',
    'from pkg.util import stay  # why\r\nfrom pkg.money import render as fmt\r\nx\r\n',
  ],
  [
    'from .util import (\n  fmt,  # a\n  stay,  # b\n  parse,  # c\n)\n',
    'from .util import (\n  stay,  # b\n)\nfrom .money import render as fmt, parse\n',
  ],
  ['def t():\n\tfrom .both import left, right\n', 'def t():\n\tfrom .money import left\n\tfrom .new import right\n'],
  ['if x: from .util import stay, parse\n', 'if x: from .util import stay; from .money import parse\n'],
  ['import pkg.old\npkg.old.f(pkg.VERSION)\n', 'import pkg.new\npkg.new.f(pkg.VERSION)\n'],
  ['import os, pkg.old as o\no.f(o)\n', 'import os\nimport pkg.new as o\no.f(o)\n'],
  [
    'from . import old\ndef t(a: "old.f"): old.f()\ndef u(old): old.f()\n',
    'from . import new\ndef t(a: "new.f"): new.f()\ndef u(old): old.f()\n',
  ],
  ['from . import old\ndef t(new): old.f()\n', 'from . import new as new_\ndef t(new): new_.f()\n'],
  ['from . import util\nutil.fmt(util.stay)\n', 'from . import util\nfrom . import money\nmoney.render(util.stay)\n'],
  ['from . import money\nfrom . import util\nutil.parse()\n', 'from . import money\nmoney.parse()\n'],
  ['import pkg.old\n', 'import pkg.new\n'],
  [
    'try:\n  from . import old\nexcept ImportError:\n  old = None\nold and old.f()\n',
    'try:\n  from . import new as old\nexcept ImportError:\n  old = None\nold and old.f()\n',
  ],
  ['from .old import *\nf()\n', 'from .new import *\nf()\n'],
  ['from .util import *\nfmt(stay)\n', 'from .util import *\nfrom .money import render as fmt\nfmt(stay)\n'],
  ['from .both import *\nleft()\n', 'from .money import left\nleft()\n'],
  ['patch("pkg.util.fmt")\nimport_module("pkg.old")\n', 'patch("pkg.money.render")\nimport_module("pkg.new")\n'],
  ['from pkg import util\npatch.object(util, "fmt")\n', 'from pkg import money\npatch.object(money, "render")\n'],
  ['patch.multiple("pkg.util", fmt=1, parse=2)\n', 'patch.multiple("pkg.money", render=1, parse=2)\n'],
])('ports %j', async (text, expected) => {
  expect(await ported(text)).toBe(expected)
  expect(await ported(expected)).toBe(expected)
})

test('a package keeps the names that it passes on', async () => {
  expect(await ported('from .. import old\nfrom ..util import *\n', 'pkg/api/__init__.py')).toBe(
    'from .. import new as old\nfrom ..util import *\nfrom ..money import render as fmt, parse\n',
  )
})

test.each([
  'from .both import dropped\n',
  'from . import both\nprint(both)\n',
  'import_module("pkg.both")\nNAME = "pkg.old.f"\n',
  'from . import util\npatch.multiple(util, fmt=1, stay=2)\n',
  'try:\n  from . import old as m\nexcept ImportError:\n  from . import util as m\nm.f()\n',
  'from .old import f\ndef (:\n',
])('leaves %j to a person', async (text) => {
  expect(await ported(text)).toBe(text)
})

describeWith('python3')('ported callers', () => {
  const NAMES = { util: ['fmt', 'parse', 'stay', 'stay2'], old: ['f', '_g'], both: ['left', 'right'] }
  const FORMS = [
    (module: string, names: string[]) => [`from pkg.${module} import ${names.join(', ')}`, ''],
    (module: string, names: string[]) => [`from .${module} import (${names.join(',  # c\n ')})`, ''],
    (module: string, names: string[]) => [`from .${module} import (\n${names.join(',\n')}  # c\n)`, ''],
    (module: string, names: string[]) => [`from .${module} import ${names.join(', \\\n ')}; x = 1`, ''],
    (module: string) => [`import pkg.${module}`, `pkg.${module}.`],
    (module: string) => [`import os, pkg.${module} as ${module}2`, `${module}2.`],
    (module: string) => [`from . import ${module}, VERSION`, `${module}.`],
  ]
  const use = fc.constantFrom(...Object.entries(NAMES)).chain(([module, names]) =>
    fc.tuple(fc.constantFrom(...FORMS), fc.shuffledSubarray(names, { minLength: 1 })).map(([form, some]) => {
      const [statement, qualifier] = form(module, some)
      return { statement, names: some, calls: some.map((name) => `${qualifier}${name}()`) }
    }),
  )

  test('run without the stubs, and call the same functions', async () => {
    const callers = fc.sample(fc.tuple(fc.array(use, { minLength: 1, maxLength: 4 }), fc.boolean()), {
      seed: 7,
      numRuns: 150,
    })
    const result: Files = { ...AFTER }
    for (const [at, [uses, inFunction]] of callers.entries()) {
      const body = [
        ...uses.map(({ statement }) => statement),
        `print(${uses.flatMap(({ calls }) => calls).join(', ')})`,
      ]
      const text = inFunction
        ? lines('def main():', ...body.map((line) => line.replace(/^/gm, '    ')), 'main()')
        : lines(...body)
      result[`pkg/c${at}.py`] = await ported(text)
    }
    const expected = callers.map(([uses]) => uses.flatMap(({ names }) => names).join(' '))
    expect(run(result, `for n in range(${callers.length}): __import__(f"pkg.c{n}")`)).toBe(
      expected.join('\n').replaceAll('fmt', 'render'),
    )
  })
})
