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
