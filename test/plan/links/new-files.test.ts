// A new file can land before its use, with its own tests.
import { expect, test } from '@jest/globals'
import { ESM } from '../planning.js'
import { binding, linked } from './linking.js'

const DIALOG = 'export function dialog(form) {\n  return form.authorName\n}\n'
const menu = (body: string, imports = '') => `${imports}export class Menu {\n  open() {\n    return 1\n  }\n${body}}\n`

test('it does not wait for its user because they share a word', async () => {
  const split = await linked(
    { ...ESM, 'menu.js': menu(''), 'page.js': 'export const page = () => 1\n' },
    {
      'dialog.js': DIALOG,
      'menu.js': menu('  authorName = dialog({})\n', "import { dialog } from './dialog.js'\n\n"),
      'page.js': "import { dialog } from './dialog.js'\n\nexport const page = (menu) => dialog(menu)\n",
    },
  )
  expect(split.precedes('dialog.js', 'menu.js')).toBe(true)
  // What runs it still waits.
  split.expectNoLater('menu.js', 'page.js')
})

test.each(['test/sketch_shapes.test.js', 'test/recognize.test.js'])('%s does not wait for its user', async (path) => {
  const split = await linked(
    { ...ESM, 'canvas.js': 'export const draw = (stroke) => stroke\n' },
    {
      'shapes.js': 'export function recognize(stroke) {\n  return stroke.isClosed\n}\n',
      'canvas.js': "import { recognize } from './shapes.js'\n\nexport const draw = (stroke) => recognize(stroke)\n",
      [path]:
        "import '../canvas.js'\nimport { recognize } from '../shapes.js'\n\ntest('closes', () => {\n  recognize({ isClosed: true })\n})\n",
    },
    'groups: { shapes: [shapes.js, test/], canvas: [canvas.js] }',
  )
  split.expectTied('shapes.js', path)
  expect(split.precedes(path, 'canvas.js')).toBe(true)
})

test('stylesheets that take up one variable of a library are not tied', async () => {
  const rule = (name: string, colour: string) => `.${name} {\n  color: ${colour};\n}\n`
  const split = await linked(
    { 'a.scss': rule('menu', 'red'), 'b.scss': rule('page', 'green') },
    { 'a.scss': rule('menu', '$oc-blue-8'), 'b.scss': rule('page', '$oc-blue-8') },
  )
  expect(split.partOf('a.scss')).not.toBe(split.partOf('b.scss'))
})

test('a new package has its manifest and licence before its code', async () => {
  const precedes = await binding(ESM, {
    'packages/laser/package.json': '{ "name": "laser" }\n',
    'packages/laser/LICENSE': 'MIT\n',
    'packages/laser/src/math.js': 'export function clamp() {}\n',
  })
  expect([precedes('laser/package.json', '#clamp'), precedes('LICENSE', '#clamp')]).toEqual([true, true])
})
