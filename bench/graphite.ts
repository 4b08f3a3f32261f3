import assert from 'node:assert/strict'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import { temporaryFolder } from '../demo/leftovers.js'
import { checkGroups, checkTree, originalTree } from './check.js'
import { ENVIRONMENT, git, timed } from './programs.js'
import { folderOf, type Workload } from './workload.js'

export const GRAPHITE_VERSION = '1.8.6'
const PACKAGE = '@withgraphite/graphite-cli'

/** Splits a checked-out copy of the workload, checks the result, and gives the seconds that splitting took. */
export type Graphite = (copy: string, workload: Workload) => Promise<number>

/** Installs Graphite in a temporary folder, or throws. */
export async function installGraphite(): Promise<Graphite> {
  const home = temporaryFolder()
  const flags = ['--prefix', home, '--ignore-scripts', '--no-audit', '--no-fund', '--fetch-retries=0']
  await timed(home, ['npm', 'install', ...flags, `${PACKAGE}@${GRAPHITE_VERSION}`], process.env)
  // The package's `gt` is a script that starts this binary, and that would add a start of node to each call.
  const binary = join(home, 'node_modules', `${PACKAGE}-${process.platform}-${process.arch}`, 'bin', 'gt')
  const env = await offlineEnvironment(home)
  const gt = async (cwd: string, ...args: string[]): Promise<number> =>
    (await timed(cwd, [binary, ...args, '--no-interactive'], env)).seconds

  return async (copy, workload) => {
    // In place of `gt init`. The times keep it from starting detached processes to fetch these.
    const fetched = { lastFetchedFeatureFlagsInMs: Date.now(), lastFetchedPRInfoMs: Date.now() }
    const config = { trunk: 'main', trunks: [{ name: 'main' }], ...fetched }
    writeFileSync(join(copy, '.git', '.graphite_repo_config'), JSON.stringify(config))
    await gt(copy, 'track', '--parent', 'main')
    let seconds = 0
    for (const group of workload.groups) seconds += await gt(copy, 'split', '--by-file', folderOf(group))

    // It makes one chain: a branch for each group, and the move itself left on top.
    const { groups } = workload
    checkGroups(copy, workload, (group) => `refactor~${groups.length - groups.indexOf(group)}`)
    checkTree(copy, 'refactor', originalTree(workload))
    const tips = git(copy, ['for-each-ref', '--format=%(objectname)', 'refs/heads/']).split('\n')
    assert.equal(new Set(tips).size, groups.length + 2, 'Graphite did not make a branch for each group')
    return seconds
  }
}

/**
 * Graphite calls its API even with telemetry off. So it is set to use a local server, and is given a proxy on loopback
 * that refuses every request. The proxy must answer: a dropped connection is tried again without pause.
 */
async function offlineEnvironment(home: string): Promise<NodeJS.ProcessEnv> {
  const proxy = createServer((_, response) => response.writeHead(403).end())
  proxy.on('connect', (_, socket) => socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n'))
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening')
  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`

  const settings = { connectCliToLocalServer: true, updateAutomatically: false, promptForUpdates: false, tips: false }
  mkdirSync(join(home, '.config', 'graphite'), { recursive: true })
  writeFileSync(join(home, '.config', 'graphite', 'user_config'), JSON.stringify(settings))
  return {
    ...ENVIRONMENT,
    HOME: home,
    TMPDIR: home,
    HTTP_PROXY: url,
    HTTPS_PROXY: url,
    GRAPHITE_DISABLE_TELEMETRY: '1',
    GRAPHITE_DISABLE_UPGRADE_PROMPT: '1',
  }
}
