import { expect, test } from '@jest/globals'
import { java } from '../../../src/languages/java/index.js'
import { replaceSpans } from '../../../src/languages/spans.js'
import { type Files, treeOf } from '../../support/files.js'
import { pathOf, sources, type } from './support.js'

const LIBRARY = sources({
  'lib.Text': type(
    'public class Text',
    'public static final int MAX = 1;',
    'public static void trim() {}',
    'public static class Part {}',
  ),
  'lib.Rich': 'public class Rich extends Text {}',
  'lib.Color': 'public enum Color { RED }',
  'app.Near': 'class Near {}\n\nclass Loose {}',
})
const MAIN = pathOf('app.Main')

async function usesIn(files: Files, path = MAIN) {
  const uses = await (await java.open(treeOf({ ...LIBRARY, ...files }))).uses(path)
  return uses.map((use) => `${use.path?.replace(/^.*\/java\/|\.java$/g, '') ?? use.specifier}#${use.name}`)
}

const main = (imports: string, body: string) =>
  sources({ 'app.Main': `${imports}\nclass Main { void run() { ${body} } }` })

test.each([
  ['the same package', '', 'Near near;', ['app/Near#Near']],
  ['a class that its file is not named after', '', 'new Loose();', ['app/Near#Loose']],
  ['an import', 'import lib.Text;', 'Text text;', ['lib/Text#Text']],
  ['an import that nothing uses', 'import lib.Text;', '', ['lib/Text#Text']],
  [
    'a wildcard',
    'import lib.*; import java.util.*;',
    'Text text; List<Near> list;',
    ['lib/Text#Text', 'app/Near#Near'],
  ],
  ['a full name', '', 'lib.Text.trim();', ['lib/Text#trim']],
  ['a static import', 'import static lib.Text.MAX;', 'int n = MAX;', ['lib/Text#MAX']],
  ['a static wildcard', 'import static lib.Text.*;', 'trim(); Part part;', ['lib/Text#trim', 'lib/Text#Part']],
  ['a nested class', 'import lib.Text.Part;', 'Part part;', ['lib/Text#Part']],
  ['a method reference', 'import lib.Text;', 'Runnable r = Text::trim;', ['lib/Text#trim']],
  ['a static member of a superclass', 'import lib.Rich;', 'Rich.trim();', ['lib/Rich#trim']],
  ['an enum constant', 'import static lib.Color.RED;', 'Object c = RED;', ['lib/Color#Color']],
  ['a library', 'import org.other.Near;', 'Near near;', ['org.other.Near#Near']],
  [
    'no import, where a variable or a local class hides it',
    'import static lib.Text.*;',
    'int MAX = 1; MAX++; class Near {} Near near;',
    ['lib/Text#Text'],
  ],
])('a name is found through %s', async (_, imports, body, expected) => {
  expect(await usesIn(main(imports, body))).toEqual(expected)
})

test('tests see the main sources of their package, and not the other way round', async () => {
  const files = sources({ 'test:app.Probe': 'class Probe extends Near {}', 'app.Main': 'class Main extends Probe {}' })
  expect(await usesIn(files, pathOf('test:app.Probe'))).toEqual(['app/Near#Near'])
  expect(await usesIn(files)).toEqual([])
})

test('of two modules that have a class, the nearer is meant', async () => {
  const inModule = (module: string) =>
    Object.fromEntries(
      Object.entries({ ...LIBRARY, ...main('import lib.Text;', '') }).map(([path, text]) => [
        `${module}/${path}`,
        text,
      ]),
    )
  const project = await java.open(treeOf({ ...inModule('one'), ...inModule('two') }))
  expect(await project.uses(`two/${MAIN}`)).toMatchObject([{ path: `two/${pathOf('lib.Text')}` }])
})

test('an inherited static member is traced to its class', async () => {
  const project = await java.open(treeOf(LIBRARY))
  const steps = await project.trace({ path: pathOf('lib.Rich'), name: 'trim' })
  expect(steps.map(({ path }) => path)).toEqual([pathOf('lib.Rich'), pathOf('lib.Text')])
  expect(await project.trace({ path: pathOf('lib.Rich'), name: 'absent' })).toEqual([])
})

test('what only says where a name is, is inert', async () => {
  const files = main('import lib.*;', '/* why */ lib.Text.trim(); Object c = Color.RED; Text.Part part;')
  const { inert } = (await (await java.open(treeOf({ ...LIBRARY, ...files }))).outline(MAIN))!
  const rest = replaceSpans(
    files[MAIN]!,
    inert.map((span) => ({ ...span, text: '' })),
  )
  expect(rest.replace(/\s+/g, ' ').trim()).toBe(
    'class Main { void run() { trim(); Object c = Color.RED; Part part; } }',
  )
})

test('a class with tests is a suite, and what a framework may find is not private', async () => {
  const members = [
    '@Mock private Near near;',
    'private int count;',
    '@Test void works() {}',
    'public void testOld() {}',
  ]
  const project = await java.open(treeOf(sources({ 'test:app.NearTest': type('class NearTest', ...members) })))
  const suite = (await project.layout(pathOf('test:app.NearTest')))!.blocks.at(-1)!
  expect([suite, ...suite.children!].map(({ kind, isPrivate }) => `${kind} ${isPrivate}`)).toEqual([
    'suite false',
    'member false',
    'member true',
    'test false',
    'test false',
  ])
})

test('classes that extend each other, and very long expressions, are read to the end', async () => {
  const sum = `Text.MAX${' + 1'.repeat(10_000)}`

  const files = sources({
    'app.Main': `import lib.Text;\nclass Main extends Other.Inner { int n = ${sum}; }`,
    'app.Other': 'class Other extends Main { class Inner extends Missing {} }',
  })
  expect(await usesIn(files)).toEqual(['app/Other#Inner', 'lib/Text#MAX'])
})

test('code that is nested deeper than the stack goes is unsure, not an error', async () => {
  const project = await java.open(treeOf(main('', `new StringBuilder()${'.append(1)'.repeat(20_000)};`)))
  expect((await project.outline(MAIN))?.unsure).toBe('its code is nested too deeply')
})

test.each([
  ['core/src/main/java/a/test/Probe.java', false],
  ['core/src/test/java/a/Helper.java', true],
  ['src/integrationTest/java/a/Helper.java', true],
  ['test/a/Helper.java', true],
  ['src/a/Contest.java', false],
])('%s is a test: %s', (path, expected) => expect(java.isTest(path)).toBe(expected))

test.each([
  ['the same package', '', 'Near near;', ['app.Near']],
  ['an import', 'import lib.Text;', '', ['lib.Text']],
  ['a static import', 'import static lib.Text.trim;', 'trim();', ['lib.Text']],
  ['a wildcard', 'import lib.*;', 'Rich.trim();', ['lib.Rich']],
  ['a full name', '', 'lib.Text.Part part;', ['lib.Text']],
  ['no other package', 'import other.Color;', 'Color color;', []],
  ['no comment or string', '', '/* Near */ print("lib.Text");', []],
])('what a file loads is read from its text: %s', async (_, imports, body, expected) => {
  const project = await java.open(treeOf({ ...LIBRARY, ...main(imports, body) }))
  expect((await project.loads?.(MAIN))?.filter((path) => path !== MAIN)).toEqual(expected.map((name) => pathOf(name)))
})
