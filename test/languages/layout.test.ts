import { describe, expect, test } from '@jest/globals'
import { spawnSync } from 'node:child_process'
import { languageOf } from '../../src/languages/index.js'
import type { Block } from '../../src/languages/layout.js'
import { type Files, treeOf } from '../support/files.js'
import { describeWith } from '../support/tools.js'
import { SAMPLES } from './samples.js'

async function layoutOf(path: string, text: string, others: Files = {}) {
  const layout = (await (await languageOf(path)!.open(treeOf({ ...others, [path]: text }))).layout(path))!
  const sketch = (blocks: Block[], indent = ''): string[] =>
    blocks.flatMap(({ kind, name, isPrivate, children = [] }) => [
      `${indent}${kind} ${name}${isPrivate ? ' (private)' : ''}`.trimEnd(),
      ...sketch(children, `${indent}  `),
    ])
  const all = layout.blocks.flatMap((block) => [block, ...(block.children ?? [])])
  return {
    ...layout,
    sketch: sketch(layout.blocks),
    names: layout.references.map(({ name }) => name),
    roles: layout.members.map(({ role, name }) => `${role} ${name}`),
    words: all.flatMap(({ items = [] }) => items.map(({ word, passesOn }) => (passesOn ? `>${word}` : word))),
    block: (name: string) => all.find((block) => block.name === name)!,
  }
}

/** The first import of some versions of a file, the newer first, written with only the items that hold a word. */
async function written(path: string, versions: string[], words: string[]) {
  const models = await Promise.all(
    versions.map(async (text) => {
      const { blocks } = await layoutOf(path, text)
      return { text, block: blocks.flatMap((block) => block.children ?? block).find(({ items }) => items)! }
    }),
  )
  const items = words.map((word) => models.flatMap(({ block }) => block.items!).find((item) => item.word === word)!)
  return languageOf(path)!.writeImport({ items, models })
}

describe.each(Object.entries(SAMPLES))('%s', (_, sample) => {
  const { project, oldPath, oldName, before } = sample

  test.each(['\n', '\r\n'])('blocks are in order, and lie where they say, with line ends %j', async (eol) => {
    const text = before.replaceAll('\n', eol)
    const { blocks, block } = await layoutOf(oldPath, text, project)
    const bounds = blocks.flatMap(({ start, end }) => [start, end])
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b))
    const { kind, declares, start, end, signature } = block(oldName)
    const expected = blocks.includes(block(oldName)) ? 'definition' : 'member'
    expect([kind, declares, signature?.parameters?.length]).toEqual([expected, [oldName], 1])
    expect(text.slice(start, end)).toMatch(/^\S.*cents[^]*100[^]*\S$/s)
  })

  test("a caller's imports are referred to, and are written back as they were", async () => {
    const [[path, text]] = Object.entries(sample.caller('late', false))
    const { blocks, names } = await layoutOf(path, text, { ...project, [oldPath]: before })
    const imports = blocks.filter(({ kind }) => kind === 'import')
    const words = imports.flatMap(({ declares }) => declares)
    expect(words).not.toEqual([])
    expect(names).toEqual(expect.arrayContaining(words))
    for (const block of imports) {
      const again = await languageOf(path)!.writeImport({ items: block.items!, models: [{ block, text }] })
      expect(again).toBe(text.slice(block.start, block.end))
    }
  })

  test('a file that is absent or does not parse has no layout', async () => {
    const opened = await languageOf(oldPath)!.open(treeOf({ ...project, [oldPath]: sample.unparsable }))
    expect([await opened.layout(oldPath), await opened.layout(sample.newPath)]).toEqual([undefined, undefined])
  })
})

describe('TypeScript', () => {
  test('blocks', async () => {
    const { sketch, words } = await layoutOf(
      'a.test.ts',
      `'use strict'
      import D, { a as b } from './a'
      import type { T } from './a'
      import './effect'
      export { c } from './c'
      export * from './d'
      const { e } = require('./e')
      const hidden = make(), listed = 1
      function helper() {}
      export { listed }
      @sealed export class Box { #size = 1; private grow() {} open() {} static {} }
      describe.each([1])('outer %s', () => {
        let local
        beforeEach(() => {})
        it.skipIf(b)('one', () => {})
        describe('inner', () => { test.todo('two') })
      })
      test.skip(b, 'reason')
      export default {}`,
    )
    expect(sketch).toEqual([
      'preamble',
      ...['import ./a', 'import type ./a', 'import ./effect', 'export ./c', 'export * ./d', 'require {} ./e'].map(
        (name) => `import ${name}`,
      ),
      'definition hidden (private)',
      'definition helper (private)',
      'statement',
      'definition Box',
      '  member #size (private)',
      '  member grow (private)',
      '  member open',
      '  statement',
      'suite outer %s',
      '  definition local (private)',
      '  statement',
      '  test one',
      '  suite inner',
      '    test two',
      'statement',
      'definition default',
    ])
    expect(words).toEqual(['D', 'b', 'T', undefined, '>c', '>undefined', 'e'])
  })

  test.each([
    ['function f<T>(a: T, Kind: Kind): typeof b { return { a, c, d: e.f } }', 'Kind b c e'],
    ['type M = { [K in Keys]: K extends Box<infer I> ? I : ns.Other }', 'Keys Box ns'],
    ['@deco class A extends B implements C { m(@inject p) { const x = <Row.Cell y={p} /> } }', 'deco B C inject Row'],
    ['const a = 1, b = [2] as const; export { a }; export default b', 'a b'],
    ['function f() { interface g {}; g(); { const h = 1 } h(); enum E { A, B = A } }', 'g h'],
    ['describe("s", () => { let a; it("t", () => { const b = a; b }) })', 'describe it a'],
  ])('references of %s', async (text, names) => {
    expect((await layoutOf('a.test.tsx', text)).names.join(' ')).toBe(names)
  })

  test('JSDoc types are references in JavaScript only', async () => {
    const text = '/** @param {Map<ns.Key, { size: Size }>} a Not {Prose}. */\nfunction f(a) {}'
    expect((await layoutOf('a.js', text)).names).toEqual(['Map', 'ns', 'Size'])
    expect((await layoutOf('a.ts', text)).names).toEqual([])
  })

  test('JSX refers to React only where it compiles to a call of it', async () => {
    const text = "import React from 'react'\nconst a = React.memo(f)\nconst b = <p />"
    const under = async (jsx: string) =>
      (await layoutOf('a.tsx', text, { 'tsconfig.json': JSON.stringify({ compilerOptions: { jsx } }) })).names
    expect(await under('react')).toEqual(['React', 'f', 'React'])
    expect(await under('react-jsx')).toEqual(['React', 'f'])
  })

  test('members and signatures', async () => {
    const { roles, block } = await layoutOf(
      'a.tsx',
      `import * as ns from './ns'
      interface I { a: { b?: 1 } }
      abstract class C { abstract c(): void; constructor(private d: ns.D | null = null) { this.e = { f, g: 1 } } }
      enum E { H }
      const Row = memo(async ({ i }: { i: string; j?: () => void }, ...rest: K[]): Promise<K> => <p k="" />)
      type F = (done: (a: 1) => void) => void`,
    )
    expect(roles.join()).toBe(
      'requires a,declares b,requires c,declares constructor,declares d,declares e,supplies f,supplies g,' +
        'declares H,requires i,declares j,supplies k',
    )
    expect(block('C').signature?.parameters).toEqual([{ types: ['D', 'null'], optional: true }])
    const fields = [
      { name: 'i', types: ['string'], optional: false, byNameOnly: true },
      { name: 'j', types: ['()=>void'], optional: true, byNameOnly: true },
    ]
    expect(block('Row').signature).toEqual({
      parameters: [
        { types: [], optional: false, fields },
        { types: ['K[]'], optional: true, takesRest: true },
      ],
      result: 'async Promise<K>',
    })
    expect(block('F').signature?.parameters).toEqual([{ types: ['(a:1)=>void'], optional: false }])
  })

  const [x, y, z] = ['x', 'y', 'z'].map((letter) => letter.repeat(25))
  test.each([
    [['import D, { a, c } from "m";', 'import { b, d } from "m";'], 'D a b', 'import D, { a, b } from "m";'],
    [["import D, { a } from 'm' with { k: 'v' }"], 'D', "import D from 'm' with { k: 'v' }"],
    [["import D, * as ns from 'm'"], 'ns', "import * as ns from 'm'"],
    [["import type {a} from 'm'", "import type D from 'm'"], 'a D', "import type D from 'm'\nimport type {a} from 'm'"],
    [["const { a, b: c } = require('m')"], 'c', "const { b: c } = require('m')"],
    [[`export {\r\n\t${x},\r\n\t${y},\r\n\t${z}\r\n} from 'm'`], `${x} ${y}`, `export { ${x}, ${y} } from 'm'`],
    [
      [`import {\r\n\ta,\r\n\t${x},\r\n\t${y},\r\n\t${z}\r\n} from 'm'`],
      `${x} ${y} ${z}`,
      `import {\r\n\t${x},\r\n\t${y},\r\n\t${z}\r\n} from 'm'`,
    ],
    [["import {\n  // why\n  a, // {x}\n  b,\n} from 'm'"], 'a', "import {\n  // why\n  a, // {x}\n} from 'm'"],
  ])('writes %j with %s', async (versions, words, expected) => {
    expect(await written('a.ts', versions, words.split(' '))).toBe(expected)
  })
})

describe('Python', () => {
  test('blocks', async () => {
    const { sketch, words } = await layoutOf(
      'test_a.py',
      `"""Doc."""
from __future__ import annotations
import a.b
from c import d as e, offered
from f import *
if TYPE_CHECKING:
    from g import G
__all__ = ["_listed"]
_cache: G = a.b.make(e)
def _listed(): pass
@pytest.fixture
def _found(): pass
class TestBox:
    """Doc."""
    size = 1
    def _help(self): pass
    def test_one(self): pass
def test_two(): pass
`,
    )
    expect(sketch).toEqual([
      'preamble',
      'import from __future__',
      'import import a.b',
      'import from c',
      'import from f *',
      'suite if TYPE_CHECKING',
      '  import from g',
      'statement',
      'definition _cache (private)',
      'definition _listed',
      'definition _found',
      'suite TestBox',
      '  preamble',
      '  member size',
      '  member _help (private)',
      '  test test_one',
      'test test_two',
    ])
    expect(words).toEqual([undefined, 'a', 'e', '>offered', undefined, 'G'])
  })

  test.each([
    [
      'def f(a: "A[b.C]", k: Literal["no"] = d) -> Annotated["E", "no"]: return f"{a} {g}"',
      'A b Literal d Annotated E g',
    ],
    ['X = Optional["A"]\ny = cast("B", table["no"])\nZ: TypeAlias = "C"', 'Optional A cast B table TypeAlias C'],
    ['__all__ = ["a"]\nb += 1\ndef f():\n    global c\n    c = 1', 'a b c'],
    ['import a\ndef f():\n    import a\n    return a.x, [b for b in b], g(k=1)', 'b g'],
    ['class A:\n    date: date\n    other: date\n    n = 1\n    m = n', 'date date'],
    ['@fixture\ndef box(): pass\ndef test_a(box, tmp_path): box.open()', 'fixture box'],
  ])('references of %j', async (text, names) => {
    expect((await layoutOf('test_a.py', `${text}\n`)).names.join(' ')).toBe(names)
  })

  test('members and signatures', async () => {
    const { roles, block } = await layoutOf(
      'a.py',
      `@dataclass
class R:
    a: int
    b: str = field(default="")
    c: str = field(repr=False)
    @abstractmethod
    async def d(self, p, /, q: Optional[m.Q] = None, *, r: "A | B") -> int:
        self.e = g(f=1)
`,
    )
    expect(roles.join()).toBe(
      'requires a,declares b,supplies default,requires c,supplies repr,requires d,declares e,supplies f',
    )
    expect(block('R').signature?.parameters?.map(({ optional }) => optional)).toEqual([false, true, false])
    expect(block('d').signature).toEqual({
      parameters: [
        { types: [], optional: false },
        { name: 'q', types: ['Q', 'None'], optional: true },
        { name: 'r', types: ['A', 'B'], optional: false, byNameOnly: true },
      ],
      result: 'async int',
    })
  })

  const [x, y] = ['x', 'y'].map((letter) => letter.repeat(40))
  test.each([
    [['from m import Z, a, c', 'from m import Y, b'], 'b a Z', 'from m import Z, a, b'],
    [['import a, b\na, b'], 'b', 'import b'],
    [['from m import (  # noqa\n  a,\n  b,\n)'], 'b', 'from m import (  # noqa\n  b,\n)'],
    [
      [`if TYPE_CHECKING:\n    from m import ${x}`, `from m import ${y}`],
      `${x} ${y}`,
      `from m import (\n        ${x},\n        ${y},\n    )`,
    ],
  ])('writes %j with %s', async (versions, words, expected) => {
    expect(await written('a.py', versions, words.split(' '))).toBe(expected)
  })
})

describe('Go', () => {
  const others = {
    'go.mod': 'module example.com/m\n',
    'odd/odd.go': 'package named\n\nfunc F() {}\n',
    'p/other.go': 'package p\n\nconst beside = 1\n',
  }

  test('blocks, references and members', async () => {
    const { sketch, words, names, roles, block } = await layoutOf(
      'p/a_test.go',
      `package p
import (
	_ "embed"
	_ "net/http/pprof"
	"net/url"
	"example.com/m/odd"
)
//go:embed a.txt
var text string
type Handler func(a, b url.URL, rest ...int) error
type I interface{ Run() }
type box struct{ size int }
var _ I = box{size: beside}
func (b box) grow(url string) { _ = url.x; named.F() }
func init() {}
func TestMain() {}
func TestBox() {}
func Testify() {}
`,
      others,
    )
    expect(sketch).toEqual([
      'preamble',
      'import import',
      'definition text (private)',
      'definition Handler',
      'definition I',
      'definition box (private)',
      'definition var _ I = box{size: beside}',
      'member box.grow (private)',
      'statement',
      'statement',
      'test TestBox',
      'definition Testify',
    ])
    expect(words).toEqual(['_ embed', undefined, 'url', 'named'])
    expect(names).toEqual(['_ embed', 'url', 'I', 'box', 'beside', 'box', 'named'])
    expect(roles).toEqual(['requires Run', 'declares size', 'supplies size', 'declares grow'])
    expect(block('box.grow')).toMatchObject({ owner: 'box', declares: [] })
    const url = { types: ['URL'], optional: false }
    const parameters = [url, url, { types: ['...int'], optional: true }]
    expect(block('Handler').signature).toEqual({ parameters, result: 'error' })
  })
})

describeWith('go')('Go imports', () => {
  test('keep their groups and comments, as gofmt lays them out', async () => {
    const newer = 'package p\n\nimport (\n\t"fmt"\n\t"os"\n\n\t// Ours.\n\t"x.org/a" // first\n\t"x.org/z"\n)\n'
    const older = 'package p\n\nimport (\n\t"io"\n\n\tlong "x.org/b" // second\n)\n'
    const text = await written('a.go', [newer, older], ['fmt', 'a', 'z', 'long', 'io'])
    expect(text).toBe(
      'import (\n\t"fmt"\n\t"io"\n\n\t// Ours.\n\t"x.org/a"      // first\n\tlong "x.org/b" // second\n\t"x.org/z"\n)',
    )
    for (const words of [['fmt', 'a', 'z', 'long', 'io'], ['os'], ['z'], ['io', 'z'], ['long', 'os', 'fmt']]) {
      const input = `package p\n\n${await written('a.go', [newer, older], words)}\n`
      expect(spawnSync('gofmt', { input, encoding: 'utf8' }).stdout).toBe(input)
    }
  })
})

describe('Perl', () => {
  test('blocks, references and members', async () => {
    const text = `package A;
use strict;
use parent 'Base';
use List::Util qw(first sum);
use Other;
use constant LIMIT => 3;
our @EXPORT_OK = qw(run);
my ($name, %seen);
my $text = <<"END";
$name
END
if ($text) { 1 } else { 2 }
sub _help { my ($self, $name, @rest) = @_; for my $text (@rest) { $seen{$text} = $name } }
sub run { shift->_help(key => sum(1), List::Util::max(LIMIT)) }
1;
__END__
more
`
    const { sketch, words, names, roles, block } = await layoutOf('lib/A.pm', text)
    expect(sketch).toEqual([
      'preamble',
      'preamble',
      'statement',
      'import use List::Util',
      'import use Other',
      'definition LIMIT',
      'statement',
      'definition $name',
      'definition $text',
      'statement',
      'definition _help (private)',
      'definition run',
      'preamble',
      'preamble',
    ])
    expect(words).toEqual([undefined, 'sum', 'List::Util', undefined])
    const own = /^(?:run|_help|sum|LIMIT|List::Util|[$%](?:name|seen|text))$/
    expect(names.filter((name) => own.test(name)).join(' ')).toBe('run $name $text %seen _help sum List::Util LIMIT')
    expect(roles).toEqual(['supplies LIMIT', 'declares _help', 'declares run', 'supplies key'])
    expect(text.slice(block('$text').start, block('$text').end)).toMatch(/\nEND$/)
    expect(block('_help').signature?.parameters?.map(({ optional }) => optional)).toEqual([false, true])
  })

  test('a subtest is a test case only where no plan counts it', async () => {
    const kinds = async (plan: string) =>
      (await layoutOf('t/a.t', `use Test::More${plan};\nsubtest 'one' => sub { plan tests => 1; ok 1 };\n`)).sketch[1]
    expect([await kinds(''), await kinds(' tests => 1')]).toEqual(['test one', 'statement'])
  })

  test.each([
    [['use M 1.2 qw/ a c /; a; c;', 'use M qw(b); b;'], 'a b', 'use M 1.2 qw/ a b /;'],
    [['use M qw(a); a; M->new;'], 'M', 'use M ();'],
  ])('writes %j with %s', async (versions, words, expected) => {
    expect(await written('a.pl', versions, words.split(' '))).toBe(expected)
  })
})
