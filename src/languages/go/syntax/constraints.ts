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

function holds(constraint: string, tags: ReadonlySet<string>): boolean {
  const tokens = constraint.match(/[\w.]+|&&|\|\||[!()]/g) ?? []
  let next = 0
  const accept = (token: string): boolean => tokens[next] === token && ++next > 0
  const operand = (): boolean => {
    if (accept('!')) return !operand()
    if (!accept('(')) return tags.has(tokens[next++] ?? '')
    const value = either()
    accept(')')
    return value
  }
  const both = (): boolean => {
    let value = operand()
    while (accept('&&')) value = operand() && value
    return value
  }
  const either = (): boolean => {
    let value = both()
    while (accept('||')) value = both() || value
    return value
  }
  return constraint === '' || either()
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

export function canBuildTogether(a: string, b: string): boolean {
  if (a === '' || b === '' || a === b) return true
  for (const tags of buildsFor([a, b])) if (holds(a, tags) && holds(b, tags)) return true
  return false
}

/** Whether one of the variants is built wherever the constraint holds. */
export function isCoveredBy(constraint: string, variants: readonly string[]): boolean {
  if (variants.includes('') || variants.includes(constraint)) return true
  for (const tags of buildsFor([constraint, ...variants])) {
    if (holds(constraint, tags) && !variants.some((variant) => holds(variant, tags))) return false
  }
  return true
}
