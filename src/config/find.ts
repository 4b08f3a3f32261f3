import { isRegularFile, type Oid } from '../git/objects.js'
import type { ObjectStore } from '../git/store.js'
import { Refusal } from '../refusal.js'
import { splitBlockOf } from './block.js'
import { CONFIG_PATHS, type Config, DEFAULT_CONFIG } from './config.js'

export interface ConfigSearch {
  store: Pick<ObjectStore, 'readCommit' | 'entryAt' | 'readBlob'>
  /** Commits. */
  base: Oid
  head: Oid
  comment?: string | undefined
  description?: string | undefined
}

export interface FoundConfig {
  config: Config
  source: 'comment' | 'description' | 'head' | 'base' | 'none'
  /** The source in words, such as ".github/split.yml on the base branch". */
  origin: string
}

/** The first configuration found: in the comment, the description, the head's file, the base's file, or none. */
export async function findConfig(search: ConfigSearch): Promise<FoundConfig> {
  for (const source of ['comment', 'description'] as const) {
    const block = splitBlockOf(search[source] ?? '')
    if (block !== undefined) return parsed(block, source, `the split block in the ${source}`)
  }
  const { store } = search
  for (const source of ['head', 'base'] as const) {
    const { tree } = await store.readCommit(search[source])
    for (const path of CONFIG_PATHS) {
      const entry = await store.entryAt(tree, path)
      if (!entry) continue
      const origin = source === 'head' ? path : `${path} on the base branch`
      if (!isRegularFile(entry)) throw new Refusal(`${origin} is not a regular file.`, 'Put the file itself there.')
      return parsed(await store.readBlob(entry.id), source, origin)
    }
  }
  return { config: DEFAULT_CONFIG, source: 'none', origin: 'the defaults' }
}

async function parsed(text: Buffer | string, source: FoundConfig['source'], origin: string): Promise<FoundConfig> {
  // The YAML parser and the validator are slow to load, and most runs have no configuration.
  const { parseConfig } = await import('./parse.js')
  return { config: parseConfig(text, origin), source, origin }
}
