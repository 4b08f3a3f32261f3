#!/usr/bin/env node
import { run } from './program.js'

// A reader that has seen enough, such as `head`, is no reason to stop halfway through writing branches.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

process.exitCode = await run(process.argv.slice(2))
