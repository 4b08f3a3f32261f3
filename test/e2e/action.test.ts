import { test } from '@jest/globals'
import { execFile } from 'node:child_process'
import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { parse } from 'yaml'
import { scratchFolder } from '../support/files.js'
import { standIn } from './app-process.js'
import { expectRightSplit, FILES, openRefactor } from './small-refactor.js'

const INSTALL_TIMEOUT = 15 * 60_000
const ACTION = parse(readFileSync('action.yml', 'utf8'))

test(
  "the Action's steps build splitbot from its source, and answer a comment",
  async () => {
    const github = await standIn({ files: FILES })
    const number = openRefactor(github)
    github.comment(number, '/split')
    const { event, payload } = github.webhooks.all.at(-1)!
    const [action, workspace] = [scratchFolder(), scratchFolder({ 'event.json': JSON.stringify(payload) })]
    for (const path of ['scripts', 'src', 'package.json', 'package-lock.json', 'tsconfig.json'])
      cpSync(path, join(action, path), { recursive: true })
    // `npm test` hands down its own project's place, which would make this npm work on the checkout.
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|config_local_prefix)|GITHUB_)/.test(name),
    )
    const runner = {
      ...Object.fromEntries(inherited),
      GITHUB_ACTION_PATH: action,
      GITHUB_API_URL: github.url,
      GITHUB_EVENT_NAME: event,
      GITHUB_EVENT_PATH: join(workspace, 'event.json'),
      GITHUB_REPOSITORY: 'acme/shop',
      SPLITBOT_WRITE_INTERVAL_MS: '0',
    }

    for (const { shell, run, env = {} } of ACTION.runs.steps) {
      const own = Object.entries<string>(env).map(([name, value]) => [
        name,
        value.replace('${{ inputs.token }}', github.actionsToken()),
      ])
      const options = { cwd: workspace, env: { ...runner, ...Object.fromEntries(own) } }
      await promisify(execFile)(shell, ['--noprofile', '--norc', '-eo', 'pipefail', '-c', run], options)
    }
    expectRightSplit(github, number, [])
  },
  INSTALL_TIMEOUT,
)
