import { createReadStream } from 'node:fs'
import { resolve } from 'node:path'
import type { Config } from '../config/config.js'
import { findConfig } from '../config/find.js'
import { LIMITS } from '../config/limits.js'
import { Refusal } from '../refusal.js'
import type { Branch } from './locate.js'
import type { Options } from './options.js'

/** That of `--config`, else `last`, else the repository's own, as committed. An option overrides the key of its name. */
export async function readConfig(branch: Branch, options: Options, last?: Config): Promise<Config> {
  const { history, maxLines, parts } = options
  return {
    ...((options.config === undefined && last) || (await readFile(branch, options))),
    ...(history && { history }),
    ...(maxLines && { maxLines }),
    ...(parts && { parts }),
  }
}

async function readFile({ split, head }: Branch, { config, directory = '.' }: Options): Promise<Config> {
  if (config === undefined) return (await findConfig({ store: split.store, base: split.base, head })).config
  const { parseConfig } = await import('../config/parse.js')
  if (config === '-') return parseConfig(await readBounded(process.stdin), 'standard input')
  const bytes = await readBounded(createReadStream(resolve(directory, config))).catch((cause: Error) => {
    throw new Refusal(`${config} cannot be read: ${cause.message}`, 'Check the path given to --config.', { cause })
  })
  return parseConfig(bytes, config)
}

/** Stops once it has enough for the parser to refuse. */
async function readBounded(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    chunks.push(chunk)
    if ((size += chunk.length) > LIMITS.bytes) break
  }
  return Buffer.concat(chunks)
}
