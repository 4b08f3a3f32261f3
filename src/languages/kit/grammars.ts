import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Language } from 'web-tree-sitter'
import { once } from '../../caches.js'
import { PACKAGE_ROOT } from '../../package-root.js'

export const loadTreeSitter = once(async (): Promise<typeof import('web-tree-sitter')> => {
  const library = await import('web-tree-sitter')
  await library.Parser.init()
  return library
})

/** The build copies each grammar of `grammars.json` into `dist/`. Source that runs unbuilt takes it from its package. */
async function fileOf(name: string): Promise<string> {
  const list = join(PACKAGE_ROOT, 'src/languages/kit/grammars.json')
  const built = join(PACKAGE_ROOT, `dist/grammars/${name}.wasm`)
  if (existsSync(built) || !existsSync(list)) return built
  const { from, file } = JSON.parse(await readFile(list, 'utf8'))[name]
  return join(PACKAGE_ROOT, 'node_modules', from, file)
}

export async function readGrammar(name: string): Promise<Language> {
  const [library, bytes] = await Promise.all([loadTreeSitter(), fileOf(name).then((file) => readFile(file))])
  return library.Language.load(new Uint8Array(bytes))
}
