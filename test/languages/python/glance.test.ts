import { expect, test } from '@jest/globals'
import { python } from '../../../src/languages/python/index.js'
import { treeOf } from '../../support/files.js'

const PACKAGE = { 'pkg/__init__.py': '', 'pkg/one.py': 'def wanted(): pass\n', 'pkg/two.py': '' }
const open = (text: string) => python.open(treeOf({ ...PACKAGE, 'pkg/main.py': text }))

test.each([
  ['import pkg.one as first, pkg.two\n'],
  ['from pkg import (  # (both)\n    one,\n    two,\n)\n'],
  ['from . import one, \\\n    two\n'],
  ['def late():\n    from .one import wanted; import pkg.two\n'],
  ['"""\nimport pkg\n"""\nif True: from .one import *\n# import pkg\nfrom pkg.two import x\n'],
])('finds what %j loads', async (text) => {
  expect(await (await open(text)).loads?.('pkg/main.py')).toEqual(['pkg/one.py', 'pkg/two.py'])
})

test.each([
  ['a string', 'SAMPLE = """\ndef wanted(): pass\n"""\n'],
  ['a comment with a quote', "# it's\nSAMPLE = '''\nwanted = 1\n'''\n"],
  ['a keyword argument', 'call(\nwanted=1)\n'],
])('what looks like a definition in %s does not end a trace', async (_, text) => {
  const project = await open(`from .one import wanted\n${text}`)
  const places = await project.trace({ path: 'pkg/main.py', name: 'wanted' })
  expect(places.map(({ path }) => path)).toEqual(['pkg/main.py', 'pkg/one.py'])
})
