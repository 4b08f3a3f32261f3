export type Selection =
  | { name: string; alias: string; args: Record<string, any>; selections?: Selection[] }
  | { on: string; selections: Selection[] }
  | { fragment: string }

/** A request that GitHub would refuse before running it. */
export class InvalidQuery extends Error {}

const TOKEN = /#.*|"(?:[^"\\\n]|\\.)*"|\.\.\.|-?\w+|[^\s,]/g

/** Reads one operation and its fragments, with the variables put in. */
export function parse(query: string, variables: Record<string, unknown>) {
  const tokens = (query.match(TOKEN) ?? []).filter((token) => !token.startsWith('#'))
  const unused = new Set<string>()
  const declared = new Map<string, unknown>()
  let at = 0

  function next() {
    if (at >= tokens.length) throw new InvalidQuery('Unexpected end of document')
    return tokens[at++]
  }
  const take = (token: string) => tokens[at] === token && Boolean(++at)
  function expect(token: string) {
    if (!take(token)) throw new InvalidQuery(`Expected ${token}, not ${tokens[at]}`)
  }
  function until<T>(end: string, item: () => T) {
    const items = []
    while (!take(end)) items.push(item())
    return items
  }
  function pair(): [string, unknown] {
    const name = next()
    expect(':')
    return [name, value()]
  }

  function value(): unknown {
    const token = next()
    if (token === '[') return until(']', value)
    if (token === '{') return Object.fromEntries(until('}', pair))
    if (token !== '$') return /^("|-?\d|(true|false|null)$)/.test(token) ? JSON.parse(token) : token
    const name = next()
    if (!declared.has(name)) throw new InvalidQuery(`Variable $${name} is used but not declared`)
    unused.delete(name)
    return declared.get(name)
  }

  function declaration() {
    expect('$')
    const name = next()
    expect(':')
    if (take('[')) until(']', next)
    else next()
    const required = take('!')
    const fallback = take('=') ? value() : undefined
    declared.set(name, variables[name] ?? fallback)
    if (required && declared.get(name) === undefined) throw new InvalidQuery(`Variable $${name} was not provided`)
    unused.add(name)
  }

  function selection(): Selection {
    if (take('...')) return take('on') ? { on: next(), selections: block() } : { fragment: next() }
    const alias = next()
    const name = take(':') ? next() : alias
    const args = take('(') ? Object.fromEntries(until(')', pair)) : {}
    return { name, alias, args, selections: tokens[at] === '{' ? block() : undefined }
  }

  function block() {
    expect('{')
    return until('}', selection)
  }

  const fragments = new Map<string, Selection>()
  let [mutation, selections] = [false, [] as Selection[]]
  while (at < tokens.length) {
    if (take('fragment')) {
      const name = next()
      expect('on')
      fragments.set(name, { on: next(), selections: block() })
      continue
    }
    mutation = take('mutation')
    if ((mutation || take('query')) && /^\w/.test(tokens[at])) next()
    if (take('(')) until(')', declaration)
    selections = block()
  }
  if (unused.size > 0) throw new InvalidQuery(`Variable $${[...unused][0]} is declared but not used`)
  return { mutation, selections, fragments }
}
