/**
 * What each kind of evidence weighs. The evidence for one link adds up, each rule counting once: a link that reaches
 * `LIKELY` is followed whatever it costs in size, and a lighter one only where that is free.
 */
export const WEIGHTS = {
  // The code shows it.
  /** A name resolves only once the other piece has landed, or only until it does. */
  name: Infinity,
  /** A call fits only one version of a signature or type. */
  signature: Infinity,
  /** A file, class or suite would not be whole, or would have a private definition with no user. */
  structure: Infinity,
  /** Moved code is in one place at a time. */
  move: Infinity,
  /** A compiler, a package manager or git itself demands it. */
  tool: Infinity,
  /** A check has failed without it. */
  check: Infinity,
  /** The configuration asks for it. */
  configuration: Infinity,

  // One piece offers a key that another needs: a name, string, path or field.
  /** Only this change spells the key, or the member is plainly the one that is meant. */
  'own-key': 1,
  /** Other code spells the key too. */
  'common-key': 0.25,
  /** Both pieces take up, or both give up, a rare word. */
  'rare-word': 0.5,

  // Several pieces make the same edit.
  /** The edit renames something that only these pieces have. */
  'own-edit': 1,
  'same-edit': 0.5,

  // One changed piece reaches another.
  /** A caller changes its call, or what it does with the result, as the callee changes. */
  adapts: 1,
  /** A test, or its data, expects what the code comes to do. */
  tests: 1,
  /** Both change, and one names the other. */
  uses: 0.5,
  /** Both change, and one may run the other. */
  reaches: 0.1,

  // The safe order, for what no check would catch.
  /** One piece stops doing what another takes over, or opens a way in that another guards. */
  guard: 1,
  /** What serves lands before what asks: migration, server, client. */
  wire: 1,
  /** A checker's setting, or a generated file, is held against the code. */
  checker: 1,
} as const

export type Rule = keyof typeof WEIGHTS

export const SAFE_ORDER: ReadonlySet<Rule> = new Set(['guard', 'wire', 'checker'])

export const LIKELY = 1

export type Strength = 'certain' | 'likely' | 'possible'

export function strengthOf({ weight }: { weight: number }): Strength {
  return weight === Infinity ? 'certain' : weight >= LIKELY ? 'likely' : 'possible'
}
