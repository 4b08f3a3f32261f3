/** Set well above real use. Past one of them, the configuration is refused before any work is done. */
export const LIMITS = {
  bytes: 1024 * 1024,
  depth: 10,
  /** Counted after aliases are expanded. */
  values: 100_000,
  patternLength: 4096,
  /** Patterns with wildcards. Exact paths and folders cost one lookup, however many there are. */
  wildcardPatterns: 1000,
  starsInPattern: 8,
  starsInName: 4,
  parts: 500,
  nameLength: 60,
} as const
