import type { Format } from './format.js'
import { json } from './json.js'
import { changelog, markdown } from './prose.js'
import { properties } from './properties.js'
import { toml } from './toml.js'
import { yaml } from './yaml.js'

const FORMATS: readonly Format[] = [json, yaml, toml, properties, changelog, markdown]

/** Missing for a file that can only be divided into runs of lines. */
export function formatOf(path: string): Format | undefined {
  return FORMATS.find(({ files }) => files.test(path))
}
