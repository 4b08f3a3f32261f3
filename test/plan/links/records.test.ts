import { expect, test } from '@jest/globals'
import { ESM, plan } from '../planning.js'

const model = (field: string) => `class Profile:\n    theme = Column()\n${field}`
const FIELD = '    tag_mode = Column()\n'

test.each([
  ['gains', '', FIELD, 'app/migrations/0002_tags.py', 'operations = [("add", "profile", "tag_mode")]\n'],
  ['loses', FIELD, '', 'app/migrations/0002_tags.py', 'operations = [("drop", "profile", "tag_mode")]\n'],
  ['gains in SQL', '', FIELD, 'db/0002.sql', 'ALTER TABLE profile ADD COLUMN tag_mode TEXT;\n'],
])('a migration lands with the field that a model %s', async (_, was, is, path, migration) => {
  const split = await plan({
    base: { 'app/models.py': model(was), 'app/other.py': 'A = 1\n' },
    head: { 'app/models.py': model(is), [path]: migration, 'app/other.py': 'A = 2\n' },
    config: 'maxLines: 1',
  })
  expect(split.partOf(path).files).toEqual([path, 'app/models.py'].sort())
})

test('a file of a folder changes only once the code that loaded it by a computed path has stopped', async () => {
  const split = await plan({
    base: {
      ...ESM,
      'render.js': 'export const render = (name) => import(`./layouts/${name}.js`)\n',
      'layouts/simple.js': 'export default () => 1\n',
    },
    head: { 'render.js': 'export const render = (name) => name\n', 'layouts/simple.js': '// Unused.\n' },
  })
  expect(split.precedes('render.js', 'layouts/simple.js')).toBe(true)
})

test('code that reaches a type only through a field changes with the type', async () => {
  const files = (entry: string, write: string) => ({
    'option.go': `package notes\n\ntype NoteMap map[string]${entry}\n`,
    'decode.go': `package notes\n\ntype Decoder struct {\n\tfound NoteMap\n}\n\nfunc (d *Decoder) Add(path string) {\n\td.found[path] = ${write}\n}\n`,
  })
  const split = await plan({
    base: { 'go.mod': 'module notes\n', ...files('int', '1') },
    head: files('[]int', 'append(d.found[path], 1)'),
    config: 'groups: { option: [option.go], decode: [decode.go] }',
  })
  expect(split.parts.map(({ files: paths }) => paths)).toEqual([['decode.go', 'option.go']])
})

test('a keyword that is renamed with its field leaves no reader of the old field behind', async () => {
  const files = (name: string) => ({
    'model/reply.py': `class Reply:\n    def __init__(self, ${name}=None):\n        self.${name} = ${name}\n`,
    'send/send.py': `from model.reply import Reply\n\n\ndef send(ext):\n    return Reply(${name}=ext)\n`,
    'read/read.py': `def read(reply):\n    return reply.${name}\n`,
  })
  const split = await plan({
    base: files('ext'),
    head: files('extensions'),
    config: 'groups: { model: [model/], send: [send/], read: [read/] }',
  })
  expect(split.partOf('read/read.py')).toBe(split.partOf('model/reply.py'))
})
