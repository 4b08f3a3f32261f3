// There may be no Docker engine, so this carries out the Dockerfile's instructions itself, a folder for each stage.
import { expect, test } from '@jest/globals'
import { exec, execFile } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { scratchFolder } from '../support/files.js'
import { standIn, startApp } from './app-process.js'
import { expectRightSplit, FILES, openRefactor } from './small-refactor.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const linesOf = (file: string) =>
  readFileSync(join(ROOT, file), 'utf8')
    .split('\n')
    .filter((line) => /^[^#\s]/.test(line))

interface Stage {
  name?: string
  root: string
  workdir: string
  variables: Record<string, string>
  /** The instructions that only describe the image, by name. */
  settings: Record<string, string>
}

function copy(stages: Stage[], words: string[]) {
  const { workdir } = stages.at(-1)!
  const from = words[0].startsWith('--from=') ? stages.find(({ name }) => `--from=${name}` === words[0])! : undefined
  const target = words.at(-1)!
  for (const source of words.slice(from ? 1 : 0, -1)) {
    if (!from) expect(linesOf('.dockerignore')).toContain(`!${source}`)
    const to = join(workdir, target, target.endsWith('/') ? basename(source) : '')
    cpSync(join(from?.root ?? ROOT, source), to, { recursive: true, verbatimSymlinks: true })
  }
}

async function build() {
  const stages: Stage[] = []
  // npm needs this machine's registry settings, but not what `npm test` says of the checkout.
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV)/.test(name),
  )
  const PATH = process.env
    .PATH!.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':')
  for (const line of linesOf('Dockerfile')) {
    const [instruction, ...words] = line.split(' ')
    const stage = stages.at(-1)!
    if (instruction === 'FROM')
      stages.push({ name: words[2], root: scratchFolder(), workdir: '', variables: {}, settings: {} })
    else if (instruction === 'WORKDIR') mkdirSync((stage.workdir = join(stage.root, words[0])))
    else if (instruction === 'ENV')
      Object.assign(stage.variables, Object.fromEntries(words.map((word) => word.split('='))))
    else if (instruction === 'COPY') copy(stages, words)
    else if (instruction === 'RUN') {
      // The image's user does not exist here.
      const command = words.join(' ').replace('node:node', String(process.getuid!()))
      const env = {
        ...Object.fromEntries(own),
        PATH,
        npm_config_prefer_offline: 'true',
        npm_config_audit: 'false',
        ...stage.variables,
      }
      await promisify(exec)(command, { cwd: stage.workdir, env })
    } else {
      expect(['USER', 'VOLUME', 'EXPOSE', 'HEALTHCHECK', 'CMD']).toContain(instruction)
      stage.settings[instruction] = words.join(' ')
    }
  }
  return stages.at(-1)!
}

test("the Dockerfile's steps give a server that splits, with production dependencies only", async () => {
  const { workdir, variables, settings } = await build()
  expect(settings.USER).toBe('node')
  expect(['typescript', 'jest', 'tsx'].filter((name) => existsSync(join(workdir, 'node_modules', name)))).toEqual([])
  expect(existsSync(join(workdir, 'node_modules/smee-client'))).toBe(true)

  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const nodeArguments = (setting: string): string[] => JSON.parse(setting.slice(setting.indexOf('['))).slice(1)
  // It listens on loopback, at a free port.
  const { HOST: _host, PORT: _port, ...environment } = variables
  const app = await startApp(github, environment, { cwd: workdir, args: nodeArguments(settings.CMD) })
  const healthCheck = () =>
    promisify(execFile)(process.execPath, nodeArguments(settings.HEALTHCHECK), { env: { PORT: new URL(app.url).port } })

  await healthCheck()
  github.comment(number, '/split')
  await app.idle()
  expectRightSplit(github, number)
  expect(await app.kill('SIGTERM')).toBe(0)
  await expect(healthCheck()).rejects.toMatchObject({ code: 1 })
}, 900_000)
