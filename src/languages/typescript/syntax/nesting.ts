import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isTypeScript } from './file-kinds.js'

/** Shorter than this, no text can nest deeply enough to matter. */
const SAFE_LENGTH = 2000
const USUAL_DEPTH = 300
const PROBE_TIME_LIMIT_MS = 20_000

/** Parses standard input on a stack that is smaller than any of ours. */
const PROBE = `
const { Worker } = require('node:worker_threads')
const workerData = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
const code = \`const [parser, name, text] = require('node:worker_threads').workerData
  import(parser).then(({ parseSync }) => parseSync(name, text))\`
new Worker(code, { eval: true, workerData, resourceLimits: { stackSizeMb: 2 } })`

/** One without brackets, such as the path of an icon. However long it is, it needs no probe. */
const ONE_LINE_STRING = new RegExp(
  ["'", '"', '`'].map((quote) => String.raw`${quote}[^${quote}\\\n([{]*${quote}`).join('|'),
  'g',
)

/** Deep brackets, a long `else if` chain, or a long stretch that nothing closes. Strings and comments count, space does not. */
function looksDeep(text: string): boolean {
  let [depth, stretch] = [0, 0]
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) <= 32) continue
    const character = text[at]
    if (character === '(' || character === '[' || character === '{') depth++
    else if (character === ')' || character === ']' || character === '}') depth = Math.max(depth - 1, 0)
    if (character === ',' || character === ';' || character === '}' || character === '/') stretch = 0
    if (depth > USUAL_DEPTH || ++stretch > SAFE_LENGTH) return true
  }
  return text.split('else', USUAL_DEPTH + 1).length > USUAL_DEPTH
}

/** The parser recurses in native code, where a full stack ends the process. So odd text is tried in another one. */
export function overflowsParser(text: string, path: string): boolean {
  if (text.length < SAFE_LENGTH || !looksDeep(text) || !looksDeep(text.replace(ONE_LINE_STRING, '""'))) return false
  const parser = pathToFileURL(createRequire(import.meta.url).resolve('oxc-parser')).href
  const name = `probe${isTypeScript(path) ? extname(path) : '.jsx'}`
  const options = { input: JSON.stringify([parser, name, text]), timeout: PROBE_TIME_LIMIT_MS }
  return spawnSync(process.execPath, ['-e', PROBE], options).status !== 0
}
