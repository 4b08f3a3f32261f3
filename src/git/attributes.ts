import ignore from 'ignore'
import { memoize } from '../caches.js'
import { isRegularFile, type Oid } from './objects.js'
import type { ObjectStore } from './store.js'
import { decodeText } from './text.js'

/** True for `name`, false for `-name`, the text of `name=text`, and missing for `!name` or where no line says. */
type AttributeValue = boolean | string | undefined

interface Line {
  pattern: string
  settings: string[]
}

const MACRO = '[attr]'
const BUILT_IN_MACRO: Line = { pattern: `${MACRO}binary`, settings: ['-diff', '-merge', '-text'] }

function parse(text: string): Line[] {
  return text.split('\n').flatMap((line) => {
    const [, quoted, bare = '', rest = ''] = /^(?:"((?:[^"\\]|\\.)*)"|(\S+))(.*)/.exec(line.trim()) ?? []
    const pattern = quoted?.replace(/\\(["\\])/g, '$1') ?? bare
    return pattern === '' || /^[#!]/.test(pattern) ? [] : { pattern, settings: rest.trim().split(/\s+/) }
  })
}

/** What the last of the settings that names the attribute gives it. Empty where none does. */
function valuesIn(settings: readonly string[], name: string, macros: readonly Line[]): AttributeValue[] {
  for (const setting of settings.toReversed()) {
    if (setting === name || setting === `-${name}`) return [setting === name]
    if (setting === `!${name}`) return [undefined]
    if (setting.startsWith(`${name}=`)) return [setting.slice(name.length + 1)]
    const macro = macros.findLast(({ pattern }) => pattern === MACRO + setting)
    const others = macros.filter((other) => other !== macro)
    const found = macro ? valuesIn(macro.settings, name, others) : []
    if (found.length) return found
  }
  return []
}

/** As in .gitignore, except that a pattern which matches a folder says nothing of the files in it. */
function matches(pattern: string, path: string): boolean {
  return ignore({ ignorecase: false, allowRelativePaths: true }).add([pattern, '!*/']).ignores(path)
}

/** Looks up one attribute of any path in the .gitattributes files of a tree. */
export function attributeReader(
  store: ObjectStore,
  tree: Oid,
  name: string,
): (path: string) => Promise<AttributeValue> {
  const linesIn = memoize(async (folder): Promise<Line[]> => {
    const entry = await store.entryAt(tree, `${folder}.gitattributes`)
    return isRegularFile(entry) ? parse(decodeText(await store.readBlob(entry.id))) : []
  })
  return async (path) => {
    const macros = [BUILT_IN_MACRO, ...(await linesIn('')).filter(({ pattern }) => pattern.startsWith(MACRO))]
    const folders = ['', ...Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))]
    for (const folder of folders.reverse()) {
      for (const { pattern, settings } of (await linesIn(folder)).toReversed()) {
        const found = pattern.startsWith(MACRO) ? [] : valuesIn(settings, name, macros)
        if (found.length && matches(pattern, path.slice(folder.length))) return found[0]
      }
    }
    return undefined
  }
}
