#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8'
import { run } from './program.js'

// With memory to spare, V8 lets the heap grow to four times what is in use before it collects.
setFlagsFromString('--heap-growing-percent=50')

// A reader that has seen enough, such as `head`, is no reason to stop halfway through writing branches.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

process.exitCode = await run(process.argv.slice(2))
