// Loaded into the process under measurement, so it is plain JavaScript.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { isMainThread } from 'node:worker_threads'

const STATUS = '/proc/self/status'

function peakKibibytes() {
  // On Linux, maxRSS starts from the size of the parent.
  if (existsSync(STATUS)) return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync(STATUS, 'utf8'))[1])
  return process.resourceUsage().maxRSS
}

if (isMainThread) {
  const file = new URL(import.meta.url).searchParams.get('file')
  process.on('exit', () => writeFileSync(file, String(peakKibibytes() * 1024)))
}
