import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { eventually } from './eventually.js'
import { freePort } from './ports.js'

export async function startRedis() {
  const port = await freePort()
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', ''])
  const exited = once(child, 'exit')
  let output = ''
  child.stdout.on('data', (chunk) => (output += chunk))
  await eventually(() => output.includes('Ready to accept'))
  return {
    url: `redis://127.0.0.1:${port}`,
    async stop() {
      child.kill('SIGKILL')
      await exited
    },
  }
}
