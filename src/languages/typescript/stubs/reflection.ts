import type { Listing } from '../../language.js'

/** Methods that the runtime looks for in any object. */
export const HOOK = /^(?:toJSON|toString|toLocaleString|valueOf|then)$/

/** Code that lists the members of a class or type, or asks how a function was declared. */
export const memberLists = (owner = ''): string[] => [
  'getOwnPropertyNames(',
  'getOwnPropertyDescriptors(',
  'ownKeys(',
  'AsyncFunction',
  'isAsyncFunction(',
  `keyof ${owner}`,
]

/** Code that lists the keys of an object. */
export const KEY_LISTS = ['Object.keys(', 'Object.values(', 'Object.entries(']

const LISTED =
  /\b(?:Object\.(?:keys|values|entries|getOwnPropertyNames)\(|for \((?:const|let|var) [\w$]+ in )\s*(?:await )?([\w$]+)/g
const MODULE_BINDING = /\* as ([\w$]+)|([\w$]+) = (?:require|await import)\(/g

export const listing: Listing = {
  terms: ['Object.keys(', 'Object.values(', 'Object.entries(', 'getOwnPropertyNames(', 'import * as'],
  modulesIn(text) {
    const bound = Array.from(text.matchAll(MODULE_BINDING), ([, imported, required]) => imported ?? required)
    const modules = new Set([...bound, 'require', 'import'])
    return Array.from(text.matchAll(LISTED), ([, word = '']) => word).filter((word) => modules.has(word))
  },
}
