import { describe, expect, test } from '@jest/globals'
import { python } from '../../../src/languages/python/index.js'
import { replaceSpans } from '../../../src/languages/spans.js'
import { treeOf, type Files } from '../../support/files.js'
import { lines } from './support.js'

const PACKAGE = {
  'pkg/__init__.py': '',
  'pkg/util.py': lines('def fmt(x): pass', 'def _hidden(): pass', 'class Box: pass'),
  'pkg/sub/__init__.py': '',
  'pkg/sub/deep.py': 'VALUE = 1\n',
}

async function usesOf(files: Files, path: string) {
  const uses = await (await python.open(treeOf(files))).uses(path)
  return uses.map(
    (use) => `${use.path ?? `?${use.specifier}`}${use.name ? `#${use.name}` : ''}${use.patches ? '!' : ''}`,
  )
}

async function namedUses(text: string, more: Files = {}, path = 'main.py') {
  return (await usesOf({ ...PACKAGE, ...more, [path]: text }, path)).filter((use) => use.includes('#'))
}

async function outlineOf(text: string, path = 'main.py') {
  return (await (await python.open(treeOf({ ...PACKAGE, [path]: text }))).outline(path))!
}

async function traceOf(files: Files, path: string, name: string) {
  const places = await (await python.open(treeOf(files))).trace({ path, name })
  return places.map((place) => `${place.path}#${place.name}`)
}

describe('outline', () => {
  test('lists what the top level binds, in conditions too', async () => {
    const { definitions } = await outlineOf(
      lines(
        'import os',
        'from pkg.util import fmt as fmt',
        'LIMIT, (_a, b) = 1, (2, 3)',
        'cache = {}',
        'type Pair = tuple[int, int]',
        'try:',
        '    import html',
        'except ImportError:',
        '    html = None',
        'def bump():',
        '    global COUNT',
        'class Box: pass',
        'Crate = Box',
        'if __name__ == "__main__":',
        '    args = 1',
      ),
    )
    expect(definitions.map(({ name, kind, exported }) => `${exported ? '+' : '-'}${name} ${kind}`)).toEqual([
      '-os alias',
      '+fmt alias',
      '+LIMIT constant',
      '-_a constant',
      '+b constant',
      '+cache variable',
      '+Pair type',
      '+html variable',
      '+bump function',
      '+COUNT variable',
      '+Box class',
      '+Crate alias',
    ])
  })

  test('a signature ignores layout, comments, quotes and qualifiers, and nothing else', async () => {
    const signature = async (text: string) => (await outlineOf(text)).definitions[0].signature
    const plain = await signature('def f(a: Box, b="#") -> int: pass')
    expect(await signature("def f(\n  a: util.Box,  # why\n  b='#',\n) -> int: return 1")).toBe(plain)
    expect(await signature('def f(a: Box, *, b="#") -> int: pass')).not.toBe(plain)
    expect(await signature('async def f(a: Box, b="#") -> int: pass')).not.toBe(plain)
    expect(await signature('@dataclass\nclass P:\n  x: int\n  y: int = 0')).toBe('(x:int,y:int=)')
  })

  test("a class has its constructor's signature, and members", async () => {
    const text = lines(
      'class A:',
      '  def __init__(self, n):',
      '    self.n = n',
      '  @property',
      '  def size(self): pass',
    )
    expect((await outlineOf(text)).definitions[0]).toMatchObject({
      signature: '(self,n)',
      members: [{ name: '__init__' }, { name: 'n' }, { name: 'size', signature: 'property (self)' }],
    })
  })

  test('comments, docstrings, imports, __all__ and module qualifiers are inert', async () => {
    const text = lines(
      '"""Doc é😀."""',
      'import json, pkg.util  # why',
      'from pkg.sub import deep',
      '__all__ = ["f"]',
      'def f():',
      '    "Doc."',
      '    patch("pkg.util.fmt")',
      '    return pkg.util.Box.size + deep.VALUE + json.loads("pkg.util.fmt") + g(deep)',
    )
    const { inert } = await outlineOf(text)
    const rest = replaceSpans(
      text,
      inert.map((span) => ({ ...span, text: '' })),
    )
    expect(rest.replace(/\s+/g, '')).toBe('deff():patch("fmt")returnBox.size+VALUE+json.loads("pkg.util.fmt")+g()')
  })

  test('a syntax error is reported, and the rest still read', async () => {
    const outline = await outlineOf('def ok(): pass\ndef broken(:\n')
    expect(outline.unsure).toMatch(/line 2/)
    expect(outline.definitions[0].name).toBe('ok')
    expect((await outlineOf('def f[T = int](x: T): pass\nprint "old"\n')).unsure).toBeUndefined()
  })

  test('a module, its type stub and its package are one module', async () => {
    for (const path of ['a.py', 'a.pyi', 'a/__init__.py']) expect((await outlineOf('', path)).module).toBe('a')
  })
})

describe('uses', () => {
  test('include the packages on the way, and modules that are not in the tree', async () => {
    const text = lines('import os', 'from pkg.sub import deep', 'from pkg.gone import x', 'from pkg.util import no')
    expect(await usesOf({ ...PACKAGE, 'main.py': text }, 'main.py')).toEqual([
      '?os',
      'pkg/__init__.py',
      'pkg/sub/__init__.py',
      'pkg/sub/deep.py',
      '?pkg.gone#x',
      'pkg/util.py#no',
    ])
  })

  test('give the first line and the local name', async () => {
    const files = {
      ...PACKAGE,
      'pkg/sub/a.py': lines('', 'from ..util import (', '  fmt as f)', 'from ..util import fmt as f'),
    }
    expect(await (await python.open(treeOf(files))).uses('pkg/sub/a.py')).toContainEqual({
      specifier: '..util',
      path: 'pkg/util.py',
      name: 'fmt',
      localName: 'f',
      line: 3,
    })
  })

  test.each([
    ['import pkg.util\npkg.util.fmt(1).x', ['pkg/util.py#fmt']],
    ['import pkg.util as u\nf"{u._hidden()}"', ['pkg/util.py#_hidden']],
    ['from pkg import util\ndef f(a: "list[util.Box]"): pass', ['pkg/util.py#Box']],
    ['def f():\n  from pkg import util\n  util.fmt\ndef g():\n  util.other', ['pkg/util.py#fmt']],
    ['from pkg import util\ndef f(util): util.a\n[util.b for util in x]\nx.util.c\nlambda util: util.d', []],
    ['from pkg import util\ngetattr(util, "fmt")\nutil.__file__', ['pkg/util.py#fmt']],
    ['from pkg import util\ndef f(a: util.Box = None): pass\nb: util.Box = 1', ['pkg/util.py#Box']],
    ['from pkg.util import *\ndef f(Box): return fmt(len(Box), key=1)', ['pkg/util.py#fmt']],
    ['from pkg.util import *\nmissing()', ['pkg/util.py#missing']],
    ['from pkg.util import *\nfrom os import *\ngetcwd()', []],
    ['HANDLER = "pkg.util.Box"\nlog = getLogger("pkg.sub.deep")', ['pkg/util.py#Box']],
  ])('names in %j', async (text, expected) => {
    expect(await namedUses(text)).toEqual(expected)
  })

  test.each([
    ['@mock.patch("pkg.util.fmt")\ndef t(): pass', ['pkg/util.py#fmt!']],
    ['mocker.patch(target="pkg.util.Box.size")', ['pkg/util.py#Box']],
    ['monkeypatch.setattr("pkg.util.fmt", f)', ['pkg/util.py#fmt!']],
    ['from pkg import util\npatch.object(util, "fmt")', ['pkg/util.py#fmt!']],
    ['import pkg.util\nmonkeypatch.setattr(pkg.util, "fmt", f)', ['pkg/util.py#fmt!']],
    ['patch.multiple("pkg.util", fmt=1, autospec=True)', ['pkg/util.py#fmt!']],
    [
      'from pkg import util\nutil.fmt = f\nutil.Box.size = 1\nutil._hidden == 1',
      ['pkg/util.py#fmt!', 'pkg/util.py#Box', 'pkg/util.py#_hidden'],
    ],
    ['patch("pkg.caller.util.fmt")', ['pkg/caller.py#util', 'pkg/util.py#fmt!']],
    ['patch("pkg.caller.util")', ['pkg/caller.py#util!']],
  ])('patches in %j', async (text, expected) => {
    expect(await namedUses(text, { 'pkg/caller.py': 'from . import util' })).toEqual(expected)
  })

  test("a package's own names hide its submodules, and may stand for others", async () => {
    const more = {
      'pkg/__init__.py': lines('from .glob import glob', 'from . import util as u'),
      'pkg/glob.py': 'def glob(): pass',
    }
    expect(await usesOf({ ...PACKAGE, ...more, 'main.py': 'from pkg import glob, u\nu.fmt' }, 'main.py')).toEqual([
      'pkg/__init__.py#glob',
      'pkg/__init__.py#u',
      'pkg/util.py#fmt',
    ])
  })

  test('a submodule that only its package loads is a use of the package', async () => {
    const more = { 'pkg/__init__.py': 'from .util import Box' }
    expect(await namedUses('import pkg\npkg.util.fmt', more)).toEqual(['pkg/util.py#fmt', 'pkg/__init__.py#util'])
    expect(await namedUses('import pkg.util\npkg.util.fmt', more)).toEqual(['pkg/util.py#fmt'])
  })

  test.each([
    ['a src layout', { 'src/a/__init__.py': '', 'src/a/b.py': '' }, 'src/a/b.py#x'],
    ['another project', { 'libs/one/pyproject.toml': '', 'libs/one/src/a/b.py': '' }, 'libs/one/src/a/b.py#x'],
    ['package_dir', { 'python/a/__init__.py': '', 'python/a/b.py': '' }, 'python/a/b.py#x'],
    [
      'a namespace in two projects',
      { 'p/setup.py': '', 'p/a/c.py': '', 'q/setup.py': '', 'q/a/b.py': '' },
      'q/a/b.py#x',
    ],
    ["the script's folder", { 'tests/a/b.py': '' }, 'tests/a/b.py#x'],
  ])('resolve through %s', async (_, files, expected) => {
    expect(await namedUses('from a.b import x', files, 'tests/test_it.py')).toEqual([expected])
  })

  test('a namesake of a standard module elsewhere is not that module', async () => {
    const files = { 'pkg/json.py': '', 'fixtures/json/__init__.py': '' }
    expect(await namedUses('from json import loads', files, 'pkg/a.py')).toEqual(['?json#loads'])
  })

  test('are found without reading the modules used', async () => {
    const tree = treeOf({ ...PACKAGE, 'main.py': 'from pkg.util import fmt\nimport pkg.sub.deep as d\nd.VALUE' })
    const read: string[] = []
    const project = await python.open({
      ...tree,
      analyse: (path, analyser) => (read.push(path), tree.analyse(path, analyser)),
    })
    await project.uses('main.py')
    expect(read).toEqual(['main.py'])
  })
})

describe('trace', () => {
  const files = {
    'a.py': lines('from b import g as f', 'from c import *', 'from b import gone', 'from os import sep'),
    'b.py': lines('from a import *', 'def h(): pass', 'g = h'),
    'c.py': lines('__all__ = ["listed"]', '__all__ += ["_odd"]', 'listed = unlisted = _odd = 1'),
    'lazy.py': 'def __getattr__(name): return 1',
    'open.py': 'from numpy import *',
  }

  test.each([
    ['a.py', 'f', ['a.py#f', 'b.py#g', 'b.py#h']],
    ['b.py', 'listed', ['b.py#listed', 'a.py#listed', 'c.py#listed']],
    ['a.py', '_odd', ['a.py#_odd', 'c.py#_odd']],
    ['a.py', 'unlisted', []],
    ['a.py', 'gone', []],
    ['a.py', 'sep', ['a.py#sep']],
    ['lazy.py', 'any', ['lazy.py#any']],
    ['open.py', 'any', ['open.py#any']],
    ['none.py', 'any', []],
  ])('%s %s', async (path, name, expected) => {
    expect(await traceOf(files, path, name)).toEqual(expected)
  })
})

describe('precedences', () => {
  const between = (before: Files, after: Files) =>
    python.precedences({ before: treeOf(before), after: treeOf(after), changed: ['a.py', 'b.py'], stubs: [] })
  const before = { 'a.py': 'from b import y\nx = 1', 'b.py': 'y = 1', 'c.py': 'from a import x' }

  test('an import that turns around is removed before it is added', async () => {
    const found = await between(before, { ...before, 'a.py': 'x = 1', 'b.py': 'from c import x\ny = 1' })
    expect(found).toEqual([
      { first: 'a.py', next: 'b.py', reason: expect.stringContaining('import cycle'), about: 'imports' },
    ])
  })

  test.each(['def f():\n  import c', 'if TYPE_CHECKING:\n  import c'])('%j does not load', async (text) => {
    expect(await between(before, { ...before, 'a.py': 'x = 1', 'b.py': text })).toEqual([])
  })
})

test('a method that follows a dot and a line continuation is no name of the file', async () => {
  const project = await python.open(treeOf({ 'a.py': 'value = text.strip(). \\\n    format(other)\n' }))
  expect((await project.layout('a.py'))!.references.map(({ name }) => name)).toEqual(['text', 'other'])
})
