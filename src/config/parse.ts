import type { z } from 'zod'
import { Refusal } from '../refusal.js'
import { CONFIG_PATHS, type Config } from './config.js'
import { decodeConfig } from './decode.js'
import { settleGroups } from './group-rules.js'
import { LIMITS } from './limits.js'
import { ConfigRefusal, Mistake, quoted } from './mistake.js'
import { readPathList } from './path-list.js'
import { hasWildcard } from './paths.js'
import { configSchema } from './schema.js'
import { respell } from './spelling.js'
import { readYaml, type Typed } from './yaml.js'

/**
 * Text or bytes to a configuration. `origin` says in messages where they came from. A mistake is a `ConfigRefusal`,
 * which has its line and column.
 */
export function parseConfig(source: Buffer | string, origin: string): Config {
  if (Buffer.byteLength(source) > LIMITS.bytes) {
    throw new Refusal(
      `${origin} is too large: the limit is ${LIMITS.bytes / 1024 / 1024} MiB.`,
      'Name folders or patterns instead of single files.',
    )
  }
  const text = decodeConfig(source)
  try {
    refuseUnreadable(text)
    const isRepositoryFile = CONFIG_PATHS.some((path) => origin.startsWith(path))
    return validate((isRepositoryFile ? undefined : readPathList(text)) ?? respell(readYaml(text)))
  } catch (error) {
    throw error instanceof Mistake ? new ConfigRefusal(error, text, origin) : error
  }
}

function refuseUnreadable(text: string): void {
  const found = /[^\P{Cc}\t\n\x80-\x9f]|\ufffd/u.exec(text)
  if (!found) return
  const cause = found[0] === '\ufffd' ? 'The text here is not UTF-8.' : 'There is a control character here.'
  throw new Mistake(found.index, cause, 'Save the file as UTF-8 text.')
}

function validate(root: Typed): Config {
  const result = configSchema.safeParse(plainData(root) ?? {})
  if (!result.success) throw mistakeOf(result.error.issues[0]!, root)
  const config = result.data
  const patterns = [config.foundation, config.last, ...config.groups.map(({ paths }) => paths)].flat()
  if (patterns.filter((pattern) => hasWildcard(pattern) || pattern.startsWith('!')).length > LIMITS.wildcardPatterns) {
    throw new Mistake(
      root.offset,
      `More than ${LIMITS.wildcardPatterns} patterns have a wildcard or a "!".`,
      'Name folders or exact paths, which are not limited.',
    )
  }
  return { ...config, groups: settleGroups(config.groups, (path) => follow(root, path).node.offset) }
}

function plainData({ value }: Typed): unknown {
  if (Array.isArray(value)) return value.map(plainData)
  if (!(value instanceof Map)) return value
  const given = [...value].filter(([, entry]) => entry.value !== undefined)
  return Object.fromEntries(given.map(([key, entry]) => [key, plainData(entry)]))
}

/** The node at a path, or the nearest above it. An index into one item that stands for a list leads to that item. */
function follow(root: Typed, path: readonly PropertyKey[]): { node: Typed; missing: boolean } {
  let node = root
  for (const step of path) {
    const { value } = node
    if (typeof step === 'number') node = (Array.isArray(value) ? value[step] : undefined) ?? node
    else if (value instanceof Map && value.has(String(step))) node = value.get(String(step))!
    else return { node, missing: true }
  }
  return { node, missing: node.value === undefined }
}

function mistakeOf({ path, message }: z.core.$ZodIssue, root: Typed): Mistake {
  const { node, missing } = follow(root, path)
  const key = path.findLast((step) => typeof step === 'string')
  const subject = key === undefined ? 'the configuration' : `"${key}"`
  if (missing) return new Mistake(node.offset, `A value for ${subject} is missing.`, message)
  const found =
    typeof node.value === 'string' ? quoted(node.value) : `This ${Array.isArray(node.value) ? 'list' : 'mapping'}`
  return new Mistake(node.offset, `${found} is not valid for ${subject}.`, message)
}
