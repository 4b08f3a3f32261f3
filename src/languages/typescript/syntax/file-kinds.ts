import { baseNameOf } from '../../source-tree.js'

const EXTENSION = /(?:\.d)?\.[cm]?ts$|\.[cm]?js$|\.[jt]sx$/
const TEST_FOLDER = /(?:^|\/)(?:tests?|specs?|e2e|__tests__|__mocks__|__fixtures__)\//
const TEST_NAME = /(?:^|[./_-])(?:test|spec|test-d|cy)\.[cm]?[jt]sx?$/
const SETTINGS = /^(?:package|[jt]sconfig(?:[.-].*)?)\.json$|^pnpm-workspace\.yaml$/

export function isSource(path: string): boolean {
  return EXTENSION.test(path)
}

/** Markup with scripts in it, whose default export is the component or page that it makes. */
export function isComponent(path: string): boolean {
  return /\.(?:vue|svelte|astro|mdx)$/.test(path)
}

export function holdsCode(path: string): boolean {
  return isSource(path) || isComponent(path)
}

export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(path)
}

export function isDeclaration(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path)
}

export function isTest(path: string): boolean {
  return TEST_FOLDER.test(path) || TEST_NAME.test(path)
}

export function isSettings(path: string): boolean {
  return SETTINGS.test(baseNameOf(path))
}

export function withoutExtension(path: string): string {
  return path.replace(EXTENSION, '')
}

/** The extension that the file has once it is compiled. */
function runtimeExtension(path: string): '.js' | '.mjs' | '.cjs' {
  if (/\.m[jt]s$/.test(path)) return '.mjs'
  return /\.c[jt]s$/.test(path) ? '.cjs' : '.js'
}

/** Equal for a source file, its declarations and what it compiles to. */
export function runtimePath(path: string): string {
  return withoutExtension(path) + runtimeExtension(path)
}
