import type { Listing } from '../../language.js'

/** Code that lists the members of a class. */
export const memberLists = (owner = ''): string[] => [
  `vars(${owner})`,
  `${owner}.__dict__`,
  'dir(',
  'getmembers(',
  'getmembers_static(',
  'classify_class_attrs(',
  'vars(cls',
  'vars(type(',
  'cls.__dict__',
  '__class__.__dict__',
  'register_instance(',
  'Fire(',
]

/** Code that holds calls to the parameters that a function shows. A bridge shows only the new ones. */
export const SIGNATURE_CHECKS = ['autospec', 'create_autospec', 'getcallargs(', 'getfullargspec(', '__code__']

const LISTED = /\b(?:dir|vars|getmembers)\(\s*(?:\w+\.)*(\w+)\s*[,)]|\b(\w+)\.__(?:dict|all)__/g
const OWN_NAMES =
  /\bglobals\(\)(?:\.(?:items|values|keys|copy)\(|\s*[:)\]])|\b(?:dir|vars|getmembers)\(\s*sys\.modules\[__name__\]/

export const listing: Listing = {
  terms: ['dir(', 'vars(', 'getmembers(', 'globals(', '.__dict__', '.__all__'],
  modulesIn(text) {
    const listed = Array.from(text.matchAll(LISTED), ([, argument, holder]) => argument ?? holder ?? '')
    const imports = text.match(/\bimport\s+(?:\([^)]*|.*)/g)?.join(' ') ?? ''
    const imported = new Set(imports.match(/\w+/g))
    return [...listed.filter((word) => imported.has(word)), ...(OWN_NAMES.test(text) ? [''] : [])]
  },
}
