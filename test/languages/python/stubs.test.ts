import { describe, expect, test } from '@jest/globals'
import { python } from '../../../src/languages/python/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { expectTraceable, foundation, lines, run, stubOf } from './support.js'

const FMT = 'def fmt(x):\n    return x\n'
const INIT = { 'pkg/__init__.py': '' }

/** `fmt` leaves pkg/util.py for pkg/money.py. */
function extraction(rest: string, money = FMT, moves = ['fmt']) {
  const before = { ...INIT, 'pkg/util.py': `${rest}\n${FMT}` }
  const after = { ...INIT, 'pkg/util.py': rest, 'pkg/money.py': money }
  return [before, after, [stubOf('pkg/util.py', { 'pkg/money.py': moves })]] as [
    Files,
    Files,
    ReturnType<typeof stubOf>[],
  ]
}

describe('the text of a stub', () => {
  test("follows the file's imports, in its manner", async () => {
    const rest = lines('"""Doc."""', 'import os', 'from pkg import money as m', '', '', 'def other():', '    pass')
    const { files } = await foundation(...extraction(rest, FMT.replace('fmt', 'render'), ['fmt:render']))
    expect(files['pkg/util.py']).toBe(
      rest.replace(
        ' as m\n',
        ' as m\n\n# fmt (now render) moved to pkg.money.\nfrom pkg.money import render as fmt  # noqa: F401  # isort: skip\n',
      ),
    )
  })

  test('keeps the byte-order mark, header, line ends and quotes of a moved file', async () => {
    const text =
      "\ufeff#!/usr/bin/env python\r\n# Copyright Example\r\n\r\n# About it.\r\n__all__ = ['a']\r\na = b = []\r\n"
    const stub = stubOf('pkg/old.py', { 'pkg/new.py': ['a', 'b'] }, { movedTo: 'pkg/new.py' })
    const { files } = await foundation({ ...INIT, 'pkg/old.py': text }, { ...INIT, 'pkg/new.py': text }, [stub])
    expect(files['pkg/old.py']).toBe(
      "\ufeff#!/usr/bin/env python\r\n# Copyright Example\r\n\r\n# Moved to pkg.new.\r\nfrom .new import a, b  # noqa: F401  # isort: skip\r\n\r\n__all__ = ['a']\r\n",
    )
  })

  test('adds nothing for a name that the file still imports', async () => {
    const [before, after, stubs] = extraction('from .money import fmt\n')
    expect((await foundation(before, after, stubs)).files['pkg/util.py']).toBe(after['pkg/util.py'])
  })

  test('re-exports explicitly in a typed package', async () => {
    const [before, after, stubs] = extraction('')
    const { files } = await foundation(before, { ...after, 'pkg/py.typed': '' }, stubs)
    expect(files['pkg/util.py']).toContain('import fmt as fmt')
  })

  test.each([
    ['a name given to something else', 'def fmt(): pass\n', 'pkg/money.py', /something else/],
    ['a file that cannot be imported', '', 'pkg/x\nimport os.py', /cannot be imported/],
    ['a keyword as module name', '', 'pkg/class.py', /cannot be imported/],
    ['a file that does not parse', 'def (:\n', 'pkg/money.py', /syntax error/],
  ])('is refused for %s', async (_, rest, target, reason) => {
    const after = { ...INIT, 'pkg/util.py': rest, [target]: FMT }
    const stubs = [stubOf('pkg/util.py', { [target]: ['fmt'] })]
    const { files, refused } = await foundation({ ...INIT, 'pkg/util.py': FMT }, after, stubs)
    expect(refused.map((refusal) => refusal.reason)).toEqual([expect.stringMatching(reason)])
    expect(files['pkg/util.py']).toBe(rest)
  })

  test.each([
    ['a.py', 'a/core.py'],
    ['a/core.py', 'a.py'],
    ['a/conftest.py', 'conftest.py'],
  ])('is impossible where %s became %s', async (path, movedTo) => {
    const { refused } = await foundation({ [path]: FMT }, { [movedTo]: FMT }, [stubOf(path, {}, { movedTo })])
    expect(refused).toEqual([{ reason: expect.any(String) }])
  })
})

describeWith('python3')('a stub, when run', () => {
  const SAME = 'import pkg.util, pkg.money; print(pkg.util.fmt is pkg.money.fmt)'

  test.each([
    '',
    '__all__ = ["x"]\nx = 1\n',
    '__all__ = ("x",)\nx = 1\n',
    '"Doc"\nfrom __future__ import annotations\nx = 1',
  ])('gives the same object, to star imports too, after %j', async (rest) => {
    const [before, after, stubs] = extraction(rest)
    before['pkg/util.py'] = before['pkg/util.py'].replace('"x"', '"x", "fmt"')
    expect(run((await foundation(before, after, stubs)).files, SAME, 'from pkg.util import *; print(fmt(1))')).toBe(
      'True\n1',
    )
  })

  test('forwards lazily where the new module imports the old', async () => {
    const { files } = await foundation(...extraction('BASE = 1\n', `from .util import BASE\n${FMT}`))
    const missing = 'import pkg.util; print(hasattr(pkg.util, "nothing"))'
    expect(run(files, SAME, `import pkg.money; ${SAME}`, 'from pkg.util import *; print(fmt(BASE))', missing)).toBe(
      'True\nTrue\n1\nFalse',
    )
  })

  test('forwards lazily where only a caller that has not landed closes the cycle', async () => {
    const [before, after, stubs] = extraction('', `from . import caller\n${FMT}`)
    before['pkg/caller.py'] = 'from . import util\ndef go(): return util.fmt(2)\n'
    after['pkg/caller.py'] = 'from . import money\ndef go(): return money.fmt(2)\n'
    const { files } = await foundation(before, after, stubs)
    expect(run(files, 'import pkg.money; print(pkg.caller.go())', SAME)).toBe('2\nTrue')
  })

  test('forwards a name that the file now imports for type checkers alone', async () => {
    const rest = lines('from typing import TYPE_CHECKING', 'if TYPE_CHECKING:', '    from .money import fmt')
    expect(run((await foundation(...extraction(rest))).files, SAME)).toBe('True')
  })

  test('stands before imports whose modules come back for the name', async () => {
    const before = { 'pkg/__init__.py': `${FMT}from .a import y\n`, 'pkg/a.py': 'from pkg import fmt\ny = fmt(3)\n' }
    const after = {
      'pkg/__init__.py': 'from .a import y\n',
      'pkg/a.py': 'from pkg.money import fmt\ny = fmt(3)\n',
      'pkg/money.py': FMT,
    }
    const { files } = await foundation(before, after, [stubOf('pkg/__init__.py', { 'pkg/money.py': ['fmt'] })])
    expect(run(files, 'import pkg; print(pkg.y)')).toBe('3')
  })

  test('follows a variable that is assigned later', async () => {
    const text = lines('count = []', 'debug = False', 'def bump():', '    global count', '    count = 1')
    const stub = stubOf('old.py', { 'new.py': ['count', 'debug', 'bump'] }, { movedTo: 'new.py' })
    const { files } = await foundation({ 'old.py': text }, { 'new.py': text }, [stub])
    expect(run(files, 'import old, new; old.bump(); new.debug = True; print(old.count, old.debug)')).toBe('1 True')
  })

  test('stands in for a renamed package and its subpackages, in a src layout', async () => {
    const tree = (name: string) => ({
      [`src/${name}/__init__.py`]: lines('from . import sub', 'from .core import *'),
      [`src/${name}/core.py`]: lines('class Thing: pass', '_registry = []'),
      [`src/${name}/sub/__init__.py`]: `from ${name}.sub import leaf\n`,
      [`src/${name}/sub/leaf.py`]: lines('from ..core import _registry', '_registry.append(1)', 'def f(): pass'),
    })
    const moved = (file: string, names: string[]) =>
      stubOf(`src/old/${file}`, { [`src/new/${file}`]: names }, { movedTo: `src/new/${file}` })
    const stubs = [
      moved('__init__.py', ['sub']),
      moved('core.py', ['Thing', '_registry']),
      moved('sub/__init__.py', []),
      moved('sub/leaf.py', ['f']),
    ]
    const { files } = await foundation(tree('old'), tree('new'), stubs)
    expect(
      run(
        files,
        'import old, new; print(old.Thing is new.Thing, old.sub.leaf.f is new.sub.leaf.f)',
        'from old.core import _registry; import old.sub.leaf, new.sub.leaf; print(_registry)',
      ),
    ).toBe('True True\n[1]')
  })

  test('keeps a moved submodule as an attribute of its package', async () => {
    const before = { 'pkg/__init__.py': 'from . import old\n', 'pkg/old.py': FMT }
    const after = { 'pkg/__init__.py': 'from . import new\n', 'pkg/new.py': FMT }
    const stubs = [
      stubOf('pkg/__init__.py', {}, { kept: ['old'] }),
      stubOf('pkg/old.py', { 'pkg/new.py': ['fmt'] }, { movedTo: 'pkg/new.py' }),
    ]
    expect(run((await foundation(before, after, stubs)).files, 'import pkg; print(pkg.old.fmt is pkg.new.fmt)')).toBe(
      'True',
    )
  })

  test('passes on effects, foreign star imports and names made at run time', async () => {
    const text = lines('from os.path import *', 'print("loaded")', 'globals().update(made=4)')
    const { files } = await foundation({ 'old.py': text }, { 'new.py': text }, [
      stubOf('old.py', {}, { movedTo: 'new.py' }),
    ])
    expect(run(files, 'import old', 'from old import made, basename; print(made)')).toBe('loaded\nloaded\n4')
  })

  test('works in a folder without __init__.py, as a package and as scripts', async () => {
    const stub = stubOf('app/old.py', { 'app/new.py': ['fmt'] }, { movedTo: 'app/new.py' })
    const { files } = await foundation(
      { 'app/old.py': FMT, 'app/main.py': 'import old; print(old.fmt(5))' },
      { 'app/new.py': FMT },
      [stub],
    )
    expect(run(files, 'from app.old import fmt; print(fmt(4))', ['app/main.py'])).toBe('4\n5')
  })

  test.each(['import sys', 'import sys\nfrom . import sibling'])(
    'runs a moved program that has %j',
    async (imports) => {
      const text = `${imports}\nif __name__ == "__main__":\n    print(sys.argv[1])\n`
      const rest = { ...INIT, 'pkg/sibling.py': '' }
      const stubs = [stubOf('pkg/old.py', {}, { movedTo: 'pkg/new.py' })]
      const { files } = await foundation({ ...rest, 'pkg/old.py': text }, { ...rest, 'pkg/new.py': text }, stubs)
      expect(run(files, ['-m', 'pkg.old', 'hello'])).toBe('hello')
    },
  )

  test('aliases a name that changed within its file', async () => {
    const stubs = [stubOf('a.py', { 'a.py': ['Old:New'] })]
    const { files } = await foundation(
      { 'a.py': 'class Old: pass\n' },
      { 'a.py': 'class New:\n\tpass\nx = New()' },
      stubs,
    )
    expect(run(files, 'import a; print(a.Old is a.New)')).toBe('True')
  })

  test('holds no code from a file name', async () => {
    const movedTo = 'x");print("injected")#\nprint(1)\r\\.py'
    const text = 'if __name__ == "__main__":\n    print("ran")\n'
    const stub = stubOf('old.py', {}, { movedTo })
    const { files } = await foundation({ 'old.py': text }, { [movedTo]: text }, [stub])
    files['old.py'] = await python.stubs.aftercare.deprecate(stub, treeOf(files))
    expect(run(files, 'import old', ['old.py'])).toBe('\nran')
  })
})

describeWith('python3')('a kept definition', () => {
  const keep = (old: string, now = '', more: Files = {}, goneToo: Files = {}) =>
    foundation({ ...more, ...goneToo, 'a.py': old }, { ...more, 'a.py': now }, [stubOf('a.py', {}, { kept: ['f'] })])

  test('brings its imports, helpers and constants, and shares what the file still has', async () => {
    const old = lines(
      'import os.path, sys',
      'from b import one',
      'try:',
      '    from re import compile as rx',
      'except ImportError:',
      '    rx = None',
      'SEP = "-"',
      'seen = []',
      'def _join(*parts): return SEP.join(parts)',
      'def unused(): pass',
      'def f(sys):',
      '    seen.append(sys)',
      '    return _join(os.path.basename(sys), one())',
    )
    const { files, refused } = await keep(old, 'seen = []\n', { 'b.py': 'def one(): return "1"' })
    expect(refused).toEqual([])
    expect(files['a.py']).not.toMatch(/unused|import sys|rx/)
    expect(run(files, 'import a; print(a.f("x/y"), a.seen)')).toBe("y-1 ['x/y']")
  })

  test('uses the forwarders beside it', async () => {
    const stubs = [stubOf('a.py', { 'b.py': ['Box'] }, { whole: true, kept: ['f'] })]
    const { files } = await foundation(
      { 'a.py': 'class Box: pass\ndef f(): return Box()\n' },
      { 'b.py': 'class Box: pass\n' },
      stubs,
    )
    expect(run(files, 'import a, b; print(isinstance(a.f(), b.Box))')).toBe('True')
  })

  test.each([
    ['import json as f', 'json'],
    ['try:\n    import json as f\nexcept ImportError:\n    f = None', 'json'],
    ['from b import *', 'f'],
  ])('may be an import: %j', async (old, name) => {
    const { files } = await keep(old, '', { 'b.py': 'def f(): pass' })
    expect(run(files, 'import a; print(a.f.__name__)')).toBe(name)
  })

  test.each([
    ['class f: pass', '', /two copies of a class/],
    ['f = {}', '', /state/],
    ['_cache = {}\ndef f(): return _cache', '', /_cache, which it needs, may hold state/],
    ['def f():\n    global n\n    n = 1', '', /assigns/],
    ['@register\ndef f(): pass', '', /state/],
    ['def f(): pass', 'def f(x): pass', /still defined/],
    ['def g(): pass\ndef f(): g()', 'def g(x): pass', /signature changed/],
    ['def f():\n    from gone import x', '', /gone/],
    ['from json import loads\ndef f(): loads()', 'from pickle import loads', /something else/],
  ])('is refused for %j', async (old, now, reason) => {
    const { files, refused } = await keep(old, now, {}, { 'gone.py': 'x = 1' })
    expect(refused).toEqual([{ name: 'f', reason: expect.stringMatching(reason) }])
    expect(files['a.py']).toBe(now)
  })
})

describeWith('python3')('a deprecated stub', () => {
  const REPORT = lines(
    'import os, warnings',
    'with warnings.catch_warnings(record=True) as seen:',
    '    warnings.simplefilter("always")',
    '    import caller',
    'for w in seen: print(w.category.__name__, os.path.basename(w.filename), w.lineno, w.message)',
  )

  async function deprecated(...change: Parameters<typeof foundation>) {
    const { files } = await foundation(...change)
    const [stub] = change[2]
    files[stub.path] = await python.stubs.aftercare.deprecate(stub, treeOf(files))
    expect(await python.stubs.aftercare.deprecate(stub, treeOf(files))).toBe(files[stub.path])
    await expectTraceable(files, change[2])
    return files
  }

  test.each([
    ['an eager', FMT],
    ['a lazy', `from .util import BASE\n${FMT}`],
  ])('warns once for %s forwarder, and not for the names that stayed', async (_, money) => {
    const files = await deprecated(...extraction('BASE = 1\n', money))
    const caller = lines(
      'from pkg.util import BASE',
      'from pkg.util import fmt',
      'import pkg.util, pkg.money',
      'assert pkg.util.fmt is pkg.money.fmt',
    )
    expect(run({ ...files, 'caller.py': caller }, REPORT, 'from pkg.util import *; print(fmt(BASE))')).toBe(
      'DeprecationWarning caller.py 2 pkg.util.fmt is deprecated: it moved to pkg.money.fmt\n1',
    )
  })

  test('warns when a moved module is imported', async () => {
    const stub = stubOf('old.py', { 'new.py': ['fmt'] }, { movedTo: 'new.py' })
    const files = await deprecated({ 'old.py': FMT }, { 'new.py': FMT }, [stub])
    expect(run({ ...files, 'caller.py': '\nfrom old import fmt\nimport old' }, REPORT)).toBe(
      'DeprecationWarning caller.py 2 old is deprecated: it moved to new',
    )
  })

  test('leaves the file working where its own code uses the name, or has a __getattr__', async () => {
    const before = { 'a.py': `${FMT}def f(): return fmt(7)\n` }
    const after = {
      'a.py': 'def __getattr__(name):\n    if name == "own": return 8\n    raise AttributeError(name)\n',
      'b.py': FMT,
    }
    const files = await deprecated(before, after, [stubOf('a.py', { 'b.py': ['fmt'] }, { kept: ['f'] })])
    expect(run({ ...files, 'caller.py': 'import a\nprint(a.f(), a.own)' }, REPORT)).toBe(
      '7 8\nDeprecationWarning caller.py 2 a.f is deprecated: it will be removed',
    )
  })
})
