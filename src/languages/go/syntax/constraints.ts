import { remembered } from '../../../caches.js'
import { baseNameOf } from '../../source-tree.js'

const UNIX = 'aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris'.split(' ')
const SYSTEMS = new Set([...UNIX, 'js', 'nacl', 'plan9', 'wasip1', 'windows', 'zos'])
const ARCHITECTURES = new Set(
  '386 amd64 arm arm64 loong64 mips mips64 mips64le mipsle ppc64 ppc64le riscv64 s390x sparc64 wasm'.split(' '),
)
const IMPLIED_SYSTEM = new Map([
  ['android', 'linux'],
  ['illumos', 'solaris'],
  ['ios', 'darwin'],
])
/** Custom tags beyond this many are taken to be unset, which bounds the search. */
const MOST_TAGS = 6
const LONGEST_CONSTRAINT = 2000
/** Bounds what a server holds of the constraints that it has met. */
const MOST_REMEMBERED = 500

function suffixTags(path: string): string[] {
  const [, ...suffixes] = baseNameOf(path)
    .replace(/\..*/s, '')
    .replace(/_test$/, '')
    .split('_')
  const [last = '', previous = ''] = suffixes.reverse()
  if (ARCHITECTURES.has(last)) return SYSTEMS.has(previous) ? [previous, last] : [last]
  return SYSTEMS.has(last) ? [last] : []
}

/** When a file is built, from its name and the text above its package clause: a `go:build` expression, or empty. */
export function constraintOf(path: string, header: string): string {
  const modern = /^\uFEFF?\/\/go:build (.+)/m.exec(header)?.[1]
  const legacy = [...header.matchAll(/^\/\/ ?\+build (.+)/gm)].map(([, line = '']) =>
    line.trim().replaceAll(/\s+/g, '||').replaceAll(',', '&&'),
  )
  return [...suffixTags(path), ...(modern ? [modern] : legacy)]
    .map((term) => `(${term.trim()})`)
    .join('&&')
    .slice(0, LONGEST_CONSTRAINT)
}

type Condition = (tags: ReadonlySet<string>) => boolean

function parse(constraint: string): Condition {
  const tokens = constraint.match(/[\w.]+|&&|\|\||[!()]/g) ?? []
  let next = 0
  const accept = (token: string): boolean => tokens[next] === token && ++next > 0
  const operand = (): Condition => {
    if (accept('!')) {
      const negated = operand()
      return (tags) => !negated(tags)
    }
    if (!accept('(')) {
      const tag = tokens[next++] ?? ''
      return (tags) => tags.has(tag)
    }
    const inner = either()
    accept(')')
    return inner
  }
  const both = (): Condition => {
    const terms = [operand()]
    while (accept('&&')) terms.push(operand())
    return (tags) => terms.every((term) => term(tags))
  }
  const either = (): Condition => {
    const terms = [both()]
    while (accept('||')) terms.push(both())
    return (tags) => terms.some((term) => term(tags))
  }
  return constraint === '' ? () => true : either()
}

/** The common platforms and those that the constraints name, with each choice of their other tags. */
function* buildsFor(constraints: readonly string[]): Generator<ReadonlySet<string>> {
  const named = [...new Set(constraints.join(' ').match(/[\w.]+/g))]
  const custom = named.filter((tag) => !SYSTEMS.has(tag) && !ARCHITECTURES.has(tag) && tag !== 'unix')
  const free = custom.slice(0, MOST_TAGS)
  for (const system of new Set(['linux', 'darwin', 'windows', ...named.filter((tag) => SYSTEMS.has(tag))])) {
    const platform = [system, IMPLIED_SYSTEM.get(system) ?? system, UNIX.includes(system) ? 'unix' : system]
    for (const architecture of new Set(['amd64', 'arm64', ...named.filter((tag) => ARCHITECTURES.has(tag))])) {
      for (let choice = 0; choice < 1 << free.length; choice++) {
        yield new Set([...platform, architecture, ...free.filter((_, bit) => choice & (1 << bit))])
      }
    }
  }
}

function haveCommonBuild(a: string, b: string): boolean {
  const [holdsA, holdsB] = [parse(a), parse(b)]
  for (const tags of buildsFor([a, b])) if (holdsA(tags) && holdsB(tags)) return true
  return false
}

/** Each look-up of a name asks about the same few pairs again, in every tree. */
const knownPairs = new Map<string, Map<string, boolean>>()

export function canBuildTogether(a: string, b: string): boolean {
  if (a === '' || b === '' || a === b) return true
  if (knownPairs.size > MOST_REMEMBERED) knownPairs.clear()
  const known = remembered(knownPairs, a, () => new Map<string, boolean>())
  if (known.size > MOST_REMEMBERED) known.clear()
  return remembered(known, b, () => haveCommonBuild(a, b))
}

/** Whether one of the variants is built wherever the constraint holds. */
export function isCoveredBy(constraint: string, variants: readonly string[]): boolean {
  if (variants.includes('') || variants.includes(constraint)) return true
  const [holds, conditions] = [parse(constraint), variants.map(parse)]
  for (const tags of buildsFor([constraint, ...variants])) {
    if (holds(tags) && !conditions.some((condition) => condition(tags))) return false
  }
  return true
}
