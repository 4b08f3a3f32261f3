import { expect, test } from '@jest/globals'
import { plan } from '../../plan/planning.js'
import { describeWith } from '../../support/tools.js'
import { type Classes, compiledSplit } from './compiler.js'
import { pathOf, sources, type } from './support.js'

/** Each class as the base has it and as the head does. One text alone does not change. */
type Story = Record<string, string | [string | null, string | null]>

function ends(story: Story): [Classes, Classes] {
  const entries = Object.entries(story)
  return [
    Object.fromEntries(
      entries.flatMap(([name, code]) => (code[0] === null ? [] : [[name, Array.isArray(code) ? code[0] : code]])),
    ),
    Object.fromEntries(entries.flatMap(([name, code]) => (Array.isArray(code) ? [[name, code[1]]] : []))),
  ]
}

const user = (...bodies: [string, string]) =>
  bodies.map((body) => type('class User', `void run(Box box) {\n    ${body}\n}`)) as [string, string]

const STORIES: Record<string, Story> = {
  'an overload comes and another goes': {
    'a.Box': [
      type('class Box', 'void add(int n) {}', 'void size() {}'),
      type('class Box', 'void size() {}', 'void add(int n, int m) {}'),
    ],
    'a.User': user('box.add(1);', 'box.add(1, 2);'),
  },
  'a new overload makes an old call ambiguous': {
    'a.Box': [
      type('class Box', 'void add(String s) {}'),
      type('class Box', 'void add(String s) {}', 'void add(Box b) {}'),
    ],
    'a.User': user('box.add(null);', 'box.add((String) null);'),
  },
  'a method is opened to another package, and another is closed': {
    'b.Box': [
      type('public class Box', 'void get() {}', 'public void set() {}'),
      type('public class Box', 'public void get() {}', 'void set() {}'),
    ],
    'a.User': user('box.set();', 'box.get();').map((code) => `import b.Box;\n\n${code}`) as [string, string],
  },
  'a checked exception is added': {
    'a.Box': [type('class Box', 'void get() {}'), type('class Box', 'void get() throws java.io.IOException {}')],
    'a.User': user('box.get();', 'try { box.get(); } catch (java.io.IOException e) {}'),
  },
  'the first constructor takes the default one away': {
    'a.Box': [type('class Box', 'int n;'), type('class Box', 'int n;', 'Box(int n) {}')],
    'a.Crate': [
      type('class Crate extends Box', 'int m;'),
      type('class Crate extends Box', 'int m;', 'Crate() {\n    super(1);\n}'),
    ],
    'a.User': user('new Box();', 'new Box(1);'),
  },
  'a final field comes, and another stops being assigned': {
    'a.Box': [
      type('class Box', 'final int n;', 'Box() {\n    n = 1;\n}'),
      type('class Box', 'final int n = 1;', 'final int m;', 'Box() {\n    this.m = 2;\n}'),
    ],
  },
  'an abstract method reaches a named, an anonymous and a new class': {
    'a.Box': [type('interface Box', 'void get();'), type('interface Box', 'void get();', 'void set();')],
    'a.Crate': ['', 'public void set() {}'].map((more) =>
      type('class Crate implements Box', 'public void get() {}', more),
    ) as [string, string],
    'a.Tin': [null, type('class Tin implements Box', 'public void get() {}', '@Override\npublic void set() {}')],
    'a.User': user(
      'box = new Box() { public void get() {} };',
      'box = new Box() { public void get() {} public void set() {} };',
    ),
  },
  'a new class leaves out an abstract method that goes': {
    'a.Box': [type('interface Box', 'void get();', 'void set();'), type('interface Box', 'void get();')],
    'a.Bin': [null, type('class Bin implements Box', 'public void get() {}')],
  },
  'a method is pulled up past an unchanged caller': {
    'a.Base': [type('class Base', 'int n;'), type('class Base', 'int n;', 'void get() {}')],
    'a.Box': [type('class Box extends Base', 'int m;', 'void get() {}'), type('class Box extends Base', 'int m;')],
    'a.User': user('box.get();', '')[0],
  },
  'a lambda follows its interface, which it never names': {
    'a.Task': [type('interface Task', 'void on(int n);'), type('interface Task', 'void on(int n, int m);')],
    'a.Box': type('class Box', 'void each(Task task) {}'),
    'a.User': user('box.each(n -> {});', 'box.each((n, m) -> {});'),
  },
  'a value is passed as a supertype that its class gains': {
    'a.Item': [
      type('class Item', 'public void run() {}'),
      type('class Item implements Runnable', 'public void run() {}'),
    ],
    'a.Box': type('class Box', 'Item item() {\n    return null;\n}'),
    'a.User': user('', 'new Thread(box.item());'),
  },
  'unchanged code hands a value from one signature to another': {
    'a.Old': 'class Old {}',
    'a.New': 'class New {}',
    'a.Box': ['Old', 'New'].map((name) => type('class Box', `${name} get() {\n    return null;\n}`)) as [
      string,
      string,
    ],
    'a.Sink': ['Old', 'New'].map((name) => type('class Sink', `void put(${name} it) {}`)) as [string, string],
    'a.User': user('new Sink().put(box.get());', '')[0],
  },
  'a switch covers an enum that grows': {
    'a.Box': ['enum Box { RED }', 'enum Box { RED, BLUE }'],
    'a.User': user(
      'int n = switch (box) { case RED -> 1; };',
      'int n = switch (box) { case RED -> 1; case BLUE -> 2; };',
    ),
  },
  'a private helper leaves for a static import': {
    'a.Box': [
      type('class Box', 'int get() {\n    return one();\n}', 'private static int one() {\n    return 1;\n}'),
      `import static b.Numbers.one;\n\n${type('class Box', 'int get() {\n    return one();\n}')}`,
    ],
    'b.Numbers': [null, type('public class Numbers', 'public static int one() {\n    return 1;\n}')],
  },
  'a wildcard names a new package': {
    'a.Box': [type('class Box', 'int n;'), `import z.*;\n\n${type('class Box', 'int n;')}`],
    'z.Late': [null, 'public class Late {}'],
  },
  'a nested class moves out': {
    'a.Box': [type('class Box', type('static class Lid', 'int width;'), 'Lid lid;'), type('class Box', 'Lid lid;')],
    'a.Lid': [null, type('class Lid', 'int width;')],
    'a.User': user('Box.Lid lid = box.lid;', 'Lid lid = box.lid;'),
  },
  'a nested class is renamed': {
    'a.Box': ['Lid', 'Cover'].map((name) =>
      type(
        'class Box',
        type(
          `static class ${name}`,
          'int width;',
          `${name}() {\n    width = 1;\n}`,
          'void open() {}',
          'void shut() {}',
        ),
      ),
    ) as [string, string],
  },
  'a new class would hide one that a wildcard brings': {
    'a.List': [null, 'class List {}'],
    'a.User': ['*', 'List'].map((name) => `import java.util.${name};\n\n${type('class User', 'List<Long> all;')}`) as [
      string,
      string,
    ],
  },
  'a new method counts on an import that leaves a stub': {
    'a.Box': ['public class Box {\n    public int width;\n    public int height;\n}', null],
    'b.Box': [null, 'public class Box {\n    public int width;\n    public int height;\n}'],
    'b.Maker': [null, type('public class Maker', 'public static Box make() {\n    return null;\n}')],
    'c.User': [
      `import a.Box;\n\n${type('class User', 'Object old = new Box();')}`,
      `import b.Box;\n\n${type('class User', 'Object old = new Box();', 'void run() {\n    Box box = b.Maker.make();\n}')}`,
    ],
  },
  'a record gains a component, and an annotation an element': {
    'a.Box': ['record Box(int n) {}', 'record Box(int n, int m) {}'],
    'a.Mark': [
      type('@interface Mark', 'int n() default 1;'),
      type('@interface Mark', 'int n() default 1;', 'int m();'),
    ],
    'a.User': user('new Box(1);', 'new Box(1, box.m());'),
    'a.Marked': ['@Mark class Marked {}', '@Mark(m = 1) class Marked {}'],
  },
}

describeWith('javac')('every state compiles where', () => {
  test.each(Object.entries(STORIES))('%s', async (_, story) => {
    expect((await compiledSplit(...ends(story))).warnings.filter((line) => line.includes('not resolve'))).toEqual([])
  })

  test('classes go over to a new base class one by one', async () => {
    const heir = (name: string): [string, string] => [
      type(`class ${name}`, 'int size;', `${name}() {\n    size = 1;\n}`, 'void back() {}'),
      type(
        `class ${name} extends Page`,
        `${name}(int size) {\n    super(size);\n}`,
        '@Override\npublic void back() {}',
      ),
    ]
    const split = await compiledSplit(
      ...ends({
        'a.Page': [null, type('abstract class Page', 'Page(int size) {}', 'public abstract void back();')],
        'a.Frame': [
          null,
          type('class Frame<P extends Page>', 'void close(java.util.List<P> all) {\n    all.get(0).back();\n}'),
        ],
        'a.Left': heir('Left'),
        'a.Right': heir('Right'),
      }),
    )
    expect(new Set(['Page', 'Left', 'Right'].map((name) => split.partOf(pathOf(`a.${name}`)))).size).toBe(3)
    expect(split.precedes(pathOf('a.Left'), pathOf('a.Frame'))).toBe(false)
  })

  test('a new switch lands after the constant that it has a case for', async () => {
    const split = await compiledSplit(
      ...ends({
        'a.Tab': ['enum Tab { HOME }', 'enum Tab { HOME, HELP }'],
        'a.User': [null, type('class User', 'void run(Tab tab) {\n    switch (tab) { case HELP: break; default: }\n}')],
      }),
    )
    expect(split.precedes(pathOf('a.Tab'), pathOf('a.User'))).toBe(true)
  })

  test('the callers of a new overload land apart, after it', async () => {
    const caller = (name: string) =>
      ['1', '1, 2'].map((args) => type(`class ${name}`, `void run(Box box) {\n    box.add(${args});\n}`)) as [
        string,
        string,
      ]
    const split = await compiledSplit(
      ...ends({
        'a.Box': [
          type('class Box', 'void add(int n) {}'),
          type('class Box', 'void add(int n) {}', 'void add(int n, int m) {}'),
        ],
        'a.One': caller('One'),
        'a.Two': caller('Two'),
      }),
    )
    expect(split.parts).toHaveLength(3)
    expect(split.precedes(pathOf('a.Box'), pathOf('a.Two'))).toBe(true)
  })
})

test('a dependency comes before the code that imports it, and goes after', async () => {
  const pom = (name: string) => `<project>\n<dependency>\n<artifactId>${name}</artifactId>\n</dependency>\n</project>\n`
  const split = await plan({
    base: {
      'pom.xml': pom('first'),
      ...sources({ 'a.Old': 'import org.one.Tool;\n\nclass Old extends Tool {}', 'a.New': 'class New {}' }),
    },
    head: {
      'pom.xml': pom('second'),
      ...sources({ 'a.Old': 'class Old {}', 'a.New': 'import com.two.Kit;\n\nclass New extends Kit {}' }),
    },
    config: 'maxFiles: 1\nmaxLines: 1',
  })
  expect(split.parts.map(({ files }) => files)).toEqual([[pathOf('a.Old')], ['pom.xml'], [pathOf('a.New')]])
  expect([split.precedes(pathOf('a.Old'), 'pom.xml'), split.precedes('pom.xml', pathOf('a.New'))]).toEqual([true, true])
})
