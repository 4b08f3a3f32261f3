/** The files that are there for a linter alone. A new one brings a new check. */
const LINTER_SETTINGS =
  /(?:^|\/)(?:\.(?:es|ox|style)lintrc[\w.]*|(?:es|style)lint\.config\.\w+|biome\.jsonc?|\.?ruff\.toml|\.?mypy\.ini|pyrightconfig\.json|\.flake8|\.?pylintrc|\.golangci\.\w+|\.rubocop\.yml)$/
/** Other files that say how strict a compiler or linter is. */
const PROJECT_SETTINGS = /(?:^|\/)(?:[tj]sconfig[\w.-]*\.json|pyproject\.toml|setup\.cfg)$/
/** A hook or a plug-in that pre-commit runs. */
const HOOK = /^\s*- (?:id: |flake8-)/gm

/** An option that forbids something once it is true, as `noImplicitAny` and `disallow_untyped_defs` do. */
const FORBIDS = String.raw`\b(?:strict|no[A-Z_]|disallow|exact|verbatim|isolated|erasable|warn_|check[A-Z_])\w*\W+`
const TURNS_ON = new RegExp(String.raw`${FORBIDS}[Tt]rue|["' ](?:error|warn|strict)["',\n]|Enabled: true`, 'g')
const TURNS_OFF = new RegExp(String.raw`${FORBIDS}[Ff]alse|["' ]off["',\n]|Enabled: false`, 'g')

/** A tool's configuration, which may cap a bundle's size or the number of warnings. */
const TOOL_SETTINGS = /(?:^|\/)(?:[^/]*\.config\.\w+|\.[\w-]+(?:rc(?:\.\w+)?|\.json)|package\.json)$/
const LIMIT = /(?:limit|budget|\bmax)[\w-]{0,30}[^\w\n]{1,5}(\d+(?:\.\d+)?)/gi

/** A list of rules to turn on or off: in brackets, or on the lines below its key. */
const RULE_LIST =
  /\b(select|enable|ignore|disable)\w*["']?\s*[=:](\s*\[[^\]]*|.*(?:\n[ \t]+(?:- .*|[\w-]+,?[ \t]*(?=\n)))*)/g

/** How many checks the settings turn on, less those that they turn off. */
function strictnessOf(text: string): number {
  const listed = Array.from(text.matchAll(RULE_LIST), ([, key = '', list = '']) => {
    const rules = list.replace(/#.*/g, '').match(/\w[\w-]*/g)?.length ?? 0
    return /select|enable/.test(key) ? rules : -rules
  })
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0
  return listed.reduce((sum, rules) => sum + rules, count(TURNS_ON) - count(TURNS_OFF))
}

/** How many limits are lowered, less those that are raised. */
function limitsLowered(before: string, after: string): number {
  const [old = [], next = []] = [before, after].map((text) => Array.from(text.matchAll(LIMIT), ([, at]) => Number(at)))
  if (old.length !== next.length) return 0
  return old.reduce((sum, limit, index) => sum + Math.sign(limit - (next[index] ?? limit)), 0)
}

/** Above 0 where a change of settings makes a tool refuse more, and below 0 where less. It is 0 for any other file. */
export function strictnessGain(path: string, before: string | undefined, after: string): number {
  if (before === undefined) return Number(LINTER_SETTINGS.test(path))
  if (path.endsWith('.pre-commit-config.yaml'))
    return (after.match(HOOK)?.length ?? 0) - (before.match(HOOK)?.length ?? 0)
  const isOfChecks = LINTER_SETTINGS.test(path) || PROJECT_SETTINGS.test(path)
  const checks = isOfChecks ? strictnessOf(after) - strictnessOf(before) : 0
  return checks + (TOOL_SETTINGS.test(path) ? limitsLowered(before, after) : 0)
}
