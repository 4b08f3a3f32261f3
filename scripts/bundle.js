// Node takes longer to load some 600 small modules than to plan a small change, so they are joined into a few.
import { build } from 'esbuild'
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'

/** The dependencies that are made of many modules, and that a local command loads. The rest are imported as usual. */
const BUNDLED = ['yaml', 'zod']

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'))

rmSync('dist', { recursive: true, force: true })
await build({
  entryPoints: ['src/index.ts', 'src/cli/main.ts', 'src/app/server/thread.ts'],
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  // What is imported on demand stays apart, so that a split loads neither the App nor another language's parser.
  splitting: true,
  external: ['node:*', ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name))],
  format: 'esm',
  // For Node, yaml offers only CommonJS that requires built-in modules, which an ES module bundle cannot do.
  platform: 'neutral',
  target: 'node20.19',
})

// A grammar's package is ten times the size of its WebAssembly, and has an install script that may compile.
const grammars = Object.entries(JSON.parse(readFileSync('src/languages/kit/grammars.json', 'utf8')))
for (const [name, { from, file }] of grammars) cpSync(`node_modules/${from}/${file}`, `dist/grammars/${name}.wasm`)

const included = new Set([...BUNDLED, ...grammars.map(([, { from }]) => from)])
const licences = [...included].map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`)
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licences.join('\n\n'))
