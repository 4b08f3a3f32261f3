import { appRoutes } from './app.js'
import { checkRoutes } from './checks.js'
import { gitDataRoutes } from './git-data.js'
import { issueRoutes } from './issues.js'
import { mergeRoutes } from './merges.js'
import { pullRoutes } from './pulls.js'
import { repositoryRoutes } from './repository.js'
import { stackRoutes } from './stacks.js'

const MAY_HOLD_SLASHES = ['ref', 'path', 'basehead', 'branch', 'tree_sha']

// The first match wins, so `commits/{ref}/status` comes before `commits/{ref}`.
const tables = [
  appRoutes,
  gitDataRoutes,
  checkRoutes,
  repositoryRoutes,
  pullRoutes,
  mergeRoutes,
  issueRoutes,
  stackRoutes,
]

export const routes = tables.flatMap((table) =>
  Object.entries(table).map(([key, [needs, handle]]) => {
    const operation = key.replace('~', '/repos/{owner}/{repo}')
    const source = operation.replace(
      /\{(\w+)\}/g,
      (_, name) => `(?<${name}>${MAY_HOLD_SLASHES.includes(name) ? '.*' : '[^/]+'})`,
    )
    return { operation, pattern: new RegExp(`^${source}$`), needs, handle }
  }),
)
