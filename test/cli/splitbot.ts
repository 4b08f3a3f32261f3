import { spawnSync } from 'node:child_process'
import { resolve } from 'node:path'
import { createRepository, gitEnvironment } from '../support/repository.js'

export const MAIN = resolve('dist/cli/main.js')

/** Runs the built program. */
export function splitbot(cwd: string, args: string[], { input = '', env = {} } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    cwd,
    input,
    env: { ...gitEnvironment, ...env },
    encoding: 'utf8',
  })
  return { status, stdout, stderr, json: () => JSON.parse(stdout) }
}

export const callerOf = (module: string) => `import { format } from '../${module}.js'\n\nconsole.log(format(1))\n`
const MONEY = 'export function format(cents) {\n  return `$${cents / 100}`\n}\n'

/** A repository on the branch `refactor`, which moves a module and ports two folders of callers. */
export function movedModule({ trunk = 'main', before = {}, after = {} } = {}) {
  const repository = createRepository(`--initial-branch=${trunk}`)
  const callers = (module) => ({ 'src/billing/invoice.js': callerOf(module), 'src/search/price.js': callerOf(module) })
  repository.commit({ 'package.json': '{ "type": "module" }\n', 'src/util.js': MONEY, ...callers('util'), ...before })
  repository.git('checkout', '-q', '-b', 'refactor')
  repository.commit({ 'src/util.js': null, 'src/common/money.js': MONEY, ...callers('common/money'), ...after })
  return {
    ...repository,
    commit: (files) => repository.commit(files),
    run: (args: string[], options?) => splitbot(repository.folder, args, options),
    partBranches: () =>
      repository
        .git('for-each-ref', '--format=%(refname:lstrip=4)', 'refs/heads/split')
        .split('\n')
        .filter((name) => name && !name.includes('--')),
  }
}
