/** The files that say how strict a compiler or linter is. */
const CHECK_SETTINGS =
  /(?:^|\/)(?:[tj]sconfig[\w.-]*\.json|\.(?:es|ox|style)lintrc[\w.]*|(?:es|style)lint\.config\.\w+|biome\.jsonc?|\.?ruff\.toml|\.?mypy\.ini|pyrightconfig\.json|pyproject\.toml|setup\.cfg|\.flake8|\.?pylintrc|\.golangci\.\w+|\.rubocop\.yml)$/

/** An option that forbids something once it is true, as `noImplicitAny` and `disallow_untyped_defs` do. */
const FORBIDS = String.raw`\b(?:strict|no[A-Z_]|disallow|exact|verbatim|isolated|erasable|warn_|check[A-Z_])\w*\W+`
const TURNS_ON = new RegExp(
  String.raw`${FORBIDS}[Tt]rue|["' ](?:error|warn|strict)["',\n]|Enabled: true|\b(?:select|enable)\s*[=:]`,
  'g',
)
const TURNS_OFF = new RegExp(
  String.raw`${FORBIDS}[Ff]alse|["' ]off["',\n]|Enabled: false|\b(?:ignore|disable)\s*[=:]`,
  'g',
)

/** How many checks the settings turn on, less those that they turn off. It is 0 for any other kind of file. */
export function strictnessOf(path: string, text = ''): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0
  return CHECK_SETTINGS.test(path) ? count(TURNS_ON) - count(TURNS_OFF) : 0
}
