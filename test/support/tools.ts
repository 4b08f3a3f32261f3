import { describe } from '@jest/globals'
import { spawnSync } from 'node:child_process'

const PROBES = {
  python3: ['python3', '--version'],
  pytest: ['pytest', '--version'],
  ruff: ['ruff', '--version'],
  perl: ['perl', '-MTest::More', '-e1'],
  ppi: ['perl', '-MPPI', '-e1'],
  go: ['go', 'version'],
  javac: ['javac', '-version'],
  cargo: ['sh', '-c', 'cargo --version && rustfmt --version'],
  cc: ['sh', '-c', 'cc --version && make --version'],
  'c++': ['c++', '--version'],
  mcs: ['sh', '-c', 'mcs --version && mono --version'],
  kotlinc: ['sh', '-c', 'command -v kotlinc && javac -version'],
  php: ['php', '--version'],
  ruby: ['ruby', '--version'],
  'redis-server': ['redis-server', '--version'],
  'ssh-keygen': ['sh', '-c', 'command -v ssh-keygen'],
}

/** `describe`, or a skip that says what is missing. With SPLITBOT_REQUIRE_TOOLS set, a missing tool is a failure. */
export function describeWith(tool: keyof typeof PROBES) {
  const [command, ...args] = PROBES[tool]
  if (spawnSync(command, args).status === 0) return describe
  if (process.env.SPLITBOT_REQUIRE_TOOLS) throw new Error(`${tool} is not installed, and no test may be skipped`)
  process.stderr.write(`Skipping the tests that need ${tool}: it is not installed.\n`)
  return describe.skip
}
