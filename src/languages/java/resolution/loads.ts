import { remembered } from '../../../caches.js'
import { folderOf, type SourceTree } from '../../source-tree.js'
import { isInPackage, isTest } from './classes.js'

const NOT_CODE = /\/\/.*|\/\*[^]*?\*\/|"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g
/** A capitalised name, with the package before it if one is spelt. */
const CLASS_NAME = /\b(?:((?:[a-z_]\w*\.)*[a-z_]\w*)\.)?([A-Z][\w$]*)/g
const OPENED_PACKAGE = /\bpackage\s+([\w.]+)|\bimport\s+([\w.]+)\.\*/g

/** Each name that may be a class, with the packages in which the file may mean it. */
function classNamesIn(text: string): Map<string, Set<string>> {
  const code = text.replace(NOT_CODE, ' ')
  const opened = Array.from(code.matchAll(OPENED_PACKAGE), ([, own, imported = '']) => own ?? imported)
  const names = new Map<string, Set<string>>()
  for (const [, spelt, name = ''] of code.matchAll(CLASS_NAME)) {
    const packages = remembered(names, name, () => new Set(opened))
    if (spelt) packages.add(spelt)
  }
  return names
}

/** The files of the classes that one names, from its text alone. */
export async function findLoads(tree: SourceTree, path: string): Promise<string[]> {
  const [names = [], home, seesTests] = [await tree.analyse(path, classNamesIn), folderOf(path), isTest(path)]
  const isVisible = (other: string, packages: Set<string>): boolean =>
    folderOf(other) === home ||
    ([...packages].some((name) => isInPackage(other, name)) && (seesTests || !isTest(other)))
  return [...names].flatMap(([name, packages]) =>
    tree.named(`${name}.java`).filter((other) => isVisible(other, packages)),
  )
}
