import { expect, test } from '@jest/globals'
import { python } from '../../../src/languages/python/index.js'
import { treeOf } from '../../support/files.js'
import { stubOf } from './support.js'

test.each([
  [
    'setup.py',
    "setup(packages=['a', 'a.old'], version='1')",
    "setup(packages=['a', 'a.new'], version='2')",
    "setup(packages=['a', 'a.old', 'a.new'], version='2')",
  ],
  [
    'setup.py',
    'setup(packages=find_packages(include=("old*",)))',
    'setup(packages=find_packages(include=("new*",)))',
    'setup(packages=find_packages(include=("old*", "new*",)))',
  ],
  [
    'setup.py',
    "setup(package_data={'old': ['x', 'y'], 'a': [1]})",
    "setup(package_data={'a': [2]})",
    "setup(package_data={'old': ['x', 'y'], 'a': [2]})",
  ],
  [
    'setup.py',
    "setup(\n  py_modules=['old'],\n)",
    "setup(\n  packages=['new'],\n)",
    "setup(\n  py_modules=['old'],\n  packages=['new'],\n)",
  ],
  ['setup.py', "setup(packages=['old'])", 'setup(packages=find_packages())', 'setup(packages=find_packages())'],
  ['setup.py', "# packages=['x']\nsetup(packages=['a'])", "setup(packages=['a'])", "setup(packages=['a'])"],
  [
    'setup.cfg',
    '[options]\npackages =\n  a\n  old\nzip_safe = 0\n',
    '[options]\r\npackages =\r\n  a\r\n  new\r\n',
    '[options]\r\npackages =\r\n  a\r\n  new\r\n  old\r\n',
  ],
  ['setup.cfg', '[options]\npy_modules = a, old\n', '[options]\npy_modules = a\n', '[options]\npy_modules = a, old\n'],
  ['setup.cfg', '[options]\npackages = old\n', '[options]\npackages = find:\n', '[options]\npackages = find:\n'],
  [
    'setup.cfg',
    '[options.package_data]\nold = *.txt\n',
    '[options.package_data]\nnew = *.txt\n',
    '[options.package_data]\nold = *.txt\nnew = *.txt\n',
  ],
  [
    'lib/pyproject.toml',
    '[tool.poetry]\npackages = [\n  { include = "old", from = "src" },\n]\n[tool.other]\npackages = ["x"]\n',
    '[tool.poetry]\npackages = [\n  { include = "new", from = "src" },  # why\n]\n',
    '[tool.poetry]\npackages = [\n  { include = "old", from = "src" },\n  { include = "new", from = "src" },  # why\n]\n',
  ],
  [
    'pyproject.toml',
    '[tool.setuptools]\npackages = ["old"]\n',
    "\ufeff[tool]\nnote = '''\n[tool.setuptools]\npackages = []\n'''\nsetuptools.packages = ['new']\n",
    `\ufeff[tool]\nnote = '''\n[tool.setuptools]\npackages = []\n'''\nsetuptools.packages = ["old", 'new']\n`,
  ],
  [
    'pyproject.toml',
    '[tool.setuptools]\npackage-data = { old = ["*.txt"] }\n',
    '[tool.setuptools.package-data] # why\r\nnew = ["*.txt"]\r\n',
    '[tool.setuptools.package-data] # why\r\nold = ["*.txt"]\r\nnew = ["*.txt"]\r\n',
  ],
  [
    'pyproject.toml',
    '[tool.setuptools]\npy-modules = ["old"]\n',
    '[tool]\nsetuptools.packages = ["new"]\n',
    '[tool]\nsetuptools.py-modules = ["old"]\nsetuptools.packages = ["new"]\n',
  ],
  ['pyproject.toml', 'packages = ["old"]', 'packages = { find = {} }', 'packages = { find = {} }'],
  ['pyproject.toml', 'packages = ["old"]', 'py-modules = []\n[packages.find]', 'py-modules = []\n[packages.find]'],
  ['pyproject.toml', 'packages = ["old"]', 'packages = ["new"]\n[', 'packages = ["new"]\n['],
])('%s keeps the old packages: %j', (path, before, after, expected) => {
  expect(python.isSettings(path)).toBe(true)
  expect(python.stubs.bridgeSettings(path, before, after)).toBe(expected)
  expect(python.stubs.bridgeSettings(path, before, expected)).toBe(expected)
})

test.each([
  ['[project]', 'src/pkg/a.py', 'f', true],
  ['[project]', 'src/pkg/a.py', '_f', false],
  ['[project]', 'src/pkg/_a.py', 'f', false],
  ['[project]\n[project.scripts]\nx = "pkg._a:f"', 'src/pkg/_a.py', 'f', true],
  ['[project]\nclassifiers = ["Private :: Do Not Upload"]', 'src/pkg/a.py', 'f', false],
  ['[project]\n# classifiers = ["Private :: Do Not Upload"]', 'src/pkg/a.py', 'f', true],
  ['project.name = "pkg"', 'src/pkg/a.py', 'f', true],
  ['[project]\n[tool]\nuv = { package = false }', 'src/pkg/a.py', 'f', false],
  ['[project]\n[tool.other]\npackage = false', 'src/pkg/a.py', 'f', true],
  ['[project]', 'tools/a.py', 'f', false],
  ['[tool.black]', 'src/pkg/a.py', 'f', false],
])('under %j, is %s#%s published: %s', async (settings, path, name, expected) => {
  const tree = treeOf({ 'pyproject.toml': settings, 'src/pkg/__init__.py': '', [path]: '' })
  expect(await python.stubs.isPublished(stubOf(path, { 'b.py': [name] }), tree)).toBe(expected)
})

test('search terms cover the ways to spell a stub without its name', async () => {
  const tree = treeOf({ 'pkg/__init__.py': 'from . import expressions as exp', 'pkg/expressions/__init__.py': '' })
  const path = 'pkg/expressions/__init__.py'
  expect(await python.stubs.searchTerms(stubOf(path, {}, { whole: true }), tree)).toEqual([
    'expressions',
    'from ..',
    'exp',
  ])
  expect(await python.stubs.searchTerms(stubOf(path, { 'b.py': ['f:g'] }, { kept: ['h'] }), tree)).toEqual(['f', 'h'])
})

test('tests are known by folder or by name', () => {
  const tests = ['tests/helpers.py', 'a/test_b.py', 'a/b_test.py', 'conftest.py', 'app/tests.py']
  expect([...tests, 'latest.py', 'contest/a.py', 'testing_tools.py'].filter((path) => python.isTest(path))).toEqual(
    tests,
  )
})
