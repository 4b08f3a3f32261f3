import { expect, test } from '@jest/globals'
import { java } from '../../../src/languages/java/index.js'
import { type Files, treeOf } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { type Classes, compiledSplit, complaints } from './compiler.js'
import { pathOf, sources, type } from './support.js'

const OLD = pathOf('a.Tool')
const caller = (name: string, from: string, body: string) => ({
  [`c.${name}`]: `import ${from}.Tool;\n\n${type(`class ${name}`, `void run(Object it) throws Exception {\n    ${body}\n}`)}`,
})

/** Moves a.Tool to b.Tool, with a caller for each body. */
async function moveTool(code: string, bodies: Record<string, string>, more: { base?: Classes; head?: Classes } = {}) {
  const callers = (from: string) =>
    Object.assign({}, ...Object.entries(bodies).map(([name, body]) => caller(name, from, body)))
  const split = await compiledSplit(
    { 'a.Tool': code, ...callers('a'), ...more.base },
    { 'a.Tool': null, 'b.Tool': code, ...callers('b'), ...more.head },
  )
  const stubbed = await split.filesAfter(
    split.parts.filter(({ kind }) => kind !== 'remove-stubs').flatMap(({ commits }) => commits),
  )
  return { ...split, stubbed, waits: (name: string) => split.precedes(pathOf('b.Tool'), pathOf(`c.${name}`)) }
}

const STATICS = `import java.io.IOException;\nimport java.util.*;\n\n${type(
  'public final class Tool',
  'public static final int SIZES[] = {1};',
  'public static int count;',
  '@SafeVarargs\npublic static <T extends Comparable<T>> List<T> of(T... items) throws IOException {\n    return Arrays.asList(items);\n}',
  'public static void of(int a, int b[]) {}',
)}`
const EXTENSIBLE = type(
  'public class Tool<T extends Number>',
  'public Tool(T first) {}',
  'public static void reset() {}',
  'public void use() {}',
)

describeWith('javac')('a moved class', () => {
  test('forwards its static methods and constants, and other callers land with it', async () => {
    const split = await moveTool(STATICS, {
      Calls: 'Tool.of("a"); Tool.of(1, Tool.SIZES);',
      Assigns: 'Tool.count++;',
      Makes: 'Tool tool = null;',
    })
    expect(['Calls', 'Assigns', 'Makes'].map(split.waits)).toEqual([true, false, false])
    expect(split.stubbed[OLD]).toContain(
      [
        '    /** Stub: moved to {@link b.Tool#of}. */',
        '    @SafeVarargs public static <T extends Comparable<T>> List<T> of(T... items) throws IOException {',
        '        return b.Tool.of(items);',
        '    }',
      ].join('\n'),
    )
    expect(split.warnings).toContainEqual(expect.stringContaining('a variable cannot be aliased'))
  })

  test('is extended by its stub, except for callers that ask for the class of a value', async () => {
    const split = await moveTool(EXTENSIBLE, {
      Makes: 'new Tool<>(1).use(); Tool.reset();',
      Asks: 'boolean is = it instanceof Tool;',
    })
    expect(split.stubbed[OLD]).toContain('public class Tool<T extends Number> extends b.Tool<T> {')
    expect(['Makes', 'Asks'].map(split.waits)).toEqual([true, false])
  })

  test('changes at once in the signatures that pass it on', async () => {
    const passing = (from: string) => ({
      'c.Source': `import ${from}.Tool;\n\n${type('class Source', 'static Tool<Long> get() {\n    return null;\n}')}`,
      'c.Sink': `import ${from}.Tool;\n\n${type('class Sink', 'static void put(Tool<Long> tool) {}')}`,
    })
    const base = { ...passing('a'), 'c.Pipe': 'class Pipe { { Sink.put(Source.get()); } }' }
    const split = await moveTool(EXTENSIBLE, { Makes: 'new Tool<>(1);' }, { base, head: passing('b') })
    expect(split.partOf(pathOf('c.Source'))).toBe(split.partOf(pathOf('c.Sink')))
    expect(split.waits('Makes')).toBe(true)
  })

  test.each([
    ['gives values of itself', 'public Tool copy() {\n    return this;\n}', 'Tool tool = new Tool().copy();'],
    ['has a nested class', 'public static class Bit {}', 'new Tool();'],
    ['compares classes', 'public boolean is(Object it) {\n    return getClass() == it.getClass();\n}', 'new Tool();'],
  ])('gets no subclass where it %s', async (_, member, body) => {
    const split = await moveTool(type('public class Tool', member), { Makes: body })
    expect([split.stubbed[OLD], split.waits('Makes')]).toEqual([undefined, false])
  })

  test('gets no stub where a caller imports both packages whole', async () => {
    const both = {
      'a.Stay': 'public class Stay {}',
      'b.Been': 'public class Been {}',
      'c.Both': 'import a.*;\nimport b.*;\n\nclass Both { { Tool.reset(); } }',
    }
    const split = await moveTool(EXTENSIBLE, { Calls: 'Tool.reset();' }, { base: both })
    expect(split.stubbed[OLD]).toBeUndefined()
  })

  test('warns its stragglers once deprecated, and they are ported', async () => {
    const { stubs, stubbed } = await moveTool(STATICS, { Calls: 'Tool.of("a");' })
    const late = sources({
      'a.Beside': 'class Beside { int n = Tool.SIZES[0]; }',
      'd.Bare': 'import static a.Tool.of;\n\nclass Bare { { of(1, new int[0]); } }',
      'd.All':
        'import static a.Tool.*;\n\nimport java.util.List;\n\nclass All { List<Long> get() throws Exception { return a.Tool.<Long>of(); } int[] n = SIZES; }',
      'e.Clash': 'class Clash { Tool tool; int[] n = a.Tool.SIZES; }\n\nclass Tool {}',
    })
    const { deprecate, port } = java.stubs.aftercare
    const files: Files = { ...stubbed, ...late, [OLD]: await deprecate(stubs[0]!, treeOf(stubbed)) }
    expect(await deprecate(stubs[0]!, treeOf(files))).toBe(files[OLD])
    expect(await complaints(files)).toMatch(/Beside.java:3: warning: \[deprecation\]/)

    const tree = treeOf(files)
    for (const path of Object.keys(late)) files[path] = await port(path, stubs, tree)
    delete files[OLD]
    expect(await complaints(files)).toBe('')
    expect(files).toMatchObject(
      sources({
        'a.Beside': 'import b.Tool;\n\nclass Beside { int n = Tool.SIZES[0]; }',
        'd.Bare': 'import static b.Tool.of;\n\nclass Bare { { of(1, new int[0]); } }',
        'e.Clash': 'class Clash { Tool tool; int[] n = b.Tool.SIZES; }\n\nclass Tool {}',
      }),
    )
  })
})

test.each([
  ['<dependency><artifactId>core</artifactId></dependency>', []],
  ['', [{ name: 'run', reason: 'its old module does not depend on its new one' }]],
])('a forwarder leads into another module only through a dependency: %s', async (dependency, refused) => {
  const [from, to] = [`web/${OLD}`, `core/${pathOf('b.Kit')}`]
  const poms = {
    'web/pom.xml': `<artifactId>web</artifactId>${dependency}`,
    'core/pom.xml': '<artifactId>core</artifactId>',
  }
  const stub = { path: from, whole: false, forwards: [{ name: 'run', to: { path: to, name: 'run' } }], kept: [] }
  const before = treeOf({ ...poms, [from]: 'package a; public class Tool { public static void run() {} }' })
  const after = treeOf({
    ...poms,
    [from]: 'package a; public class Tool {}',
    [to]: 'package b; public class Kit { public static void run() {} }',
  })
  const written = await java.stubs.write({ stub, stubs: [stub], before, after })
  expect([written.refused, written.text.includes('b.Kit.run();')]).toEqual([refused, !refused.length])
})
