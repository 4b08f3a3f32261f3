import { Mistake } from './mistake.js'
import { commonFolder, PartNames } from './names.js'
import { cleanPattern } from './paths.js'
import { KEYS } from './schema.js'
import { isKey } from './spelling.js'
import type { Typed, TypedEntry } from './yaml.js'

interface Line {
  offset: number
  value: string
}

/** The groups of a plain list of paths, in the shape that YAML would give them. Missing where the text is YAML. */
export function readPathList(text: string): Typed | undefined {
  const paragraphs: Line[][] = [[]]
  let offset = 0
  for (const line of text.split('\n')) {
    const typed = line.trim()
    if (typed === '') paragraphs.push([])
    else if (!/^(#|---$|\.\.\.$)/.test(typed)) {
      if (/^(\{|\[.*\]$|\[+$|(~|null)$)|^[^/]*:(\s|$)/.test(typed)) return undefined
      paragraphs.at(-1)?.push({ offset: offset + line.indexOf(typed), value: typed })
    }
    offset += line.length + 1
  }
  const names = new PartNames()
  const groups = paragraphs.filter((lines) => lines.length > 0).map((lines) => groupOf(lines.map(pathOf), names))
  return groups.length > 0 ? mappingAt(0, { groups }) : undefined
}

function pathOf({ offset, value }: Line): Line {
  const key = /^([\w -]+)[:=]/.exec(value)?.[1]
  if (key !== undefined && isKey(key, KEYS.top)) {
    throw new Mistake(offset, 'This looks like a setting.', `Write "${key.trim()}: value", with a colon and a space.`)
  }
  const path = cleanPattern(value.replace(/^[-*+] +/, '').replace(/^(["'`])(.+)\1$/, '$2'))
  // In a list of paths, `index.ts` is the one at the root.
  return { offset, value: /^[^/*?!]+\/?$/.test(path) ? `/${path}` : path }
}

function groupOf(paths: Line[], names: PartNames): Typed {
  const literals = paths.map(({ value }) => value.replace(/^[!/]+|[*?].*/g, ''))
  const folders = commonFolder(literals).split('/')
  const first = (paths[0]?.value ?? '').replace(/\.\w+$/, '').split('/')
  const name = names.take([folders.at(-1) || (first.at(-2) ?? ''), first.slice(-2).join('-'), first.join('-')])
  return mappingAt(paths[0]?.offset ?? 0, { name, paths })
}

function mappingAt(offset: number, fields: Record<string, Typed['value']>): Typed {
  const entries = Object.entries(fields).map(([key, value]): [string, TypedEntry] => [
    key,
    { offset, keyOffset: offset, value },
  ])
  return { offset, value: new Map(entries) }
}
