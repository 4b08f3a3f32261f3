// Lets `npm test`, `npm start` and `npm run demo` work on a fresh clone with no other step.
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'

if (!existsSync('node_modules/typescript')) {
  execSync('npm ci --ignore-scripts --include=dev --loglevel=error', { stdio: 'inherit' })
}
