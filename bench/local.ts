import { cpSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { SPLITBOT } from '../demo/installation.js'
import { remove, temporaryFolder } from '../demo/leftovers.js'
import { checkParts } from './check.js'
import {
  growth,
  median,
  megabytes,
  peakOf,
  progress,
  secondsOf,
  timing,
  whole,
  type Options,
  type Row,
  type Run,
} from './figures.js'
import { GRAPHITE_VERSION, installGraphite } from './graphite.js'
import { git, memoryProbe, timed } from './programs.js'
import { createWorkload, NEW_MODULE, OLD_MODULE, type Workload } from './workload.js'

const FLOOR = fileURLToPath(new URL('floor.sh', import.meta.url))

// In both rows the contenders take turns, so that a slow spell of the machine falls on all of them.

export async function speed({ callers, runs }: Options): Promise<Row[]> {
  progress(`Installing Graphite ${GRAPHITE_VERSION}`)
  const graphite = await installGraphite().catch((error: Error) => console.error(error.message))
  const workload = createWorkload(temporaryFolder(), { callers })
  const own: Run[] = []
  const floor: number[] = []
  const rival: number[] = []
  for (let run = 1; run <= runs; run++) {
    progress(`Splitting ${whole(callers)} callers, run ${run} of ${runs}`)
    own.push(await onCopy(workload, splitbot))
    floor.push(await onCopy(workload, plumbing))
    if (graphite) rival.push(await onCopy(workload, graphite))
  }
  const ratio = median(rival) / median(secondsOf(own))
  const comparison = graphite
    ? `${ratio.toFixed(1)} times as fast as Graphite ${GRAPHITE_VERSION} at ${timing(rival)}`
    : 'Graphite could not be installed'
  return [
    {
      measure: `\`splitbot split\`, ${whole(callers)} callers, whole process`,
      target: '25 times as fast as Graphite',
      result: `${timing(secondsOf(own))}, ${megabytes(peakOf(own))}; ${comparison}; git plumbing ${timing(floor)}`,
      met: graphite ? ratio >= 25 : undefined,
    },
  ]
}

export async function scale({ callers, runs }: Options): Promise<Row[]> {
  const usual = createWorkload(temporaryFolder(), { callers })
  const large = createWorkload(temporaryFolder(), { callers: callers * 10 })
  const usualRuns: Run[] = []
  const largeRuns: Run[] = []
  for (let run = 1; run <= runs; run++) {
    progress(`Splitting ${whole(callers)} and ${whole(callers * 10)} callers, run ${run} of ${runs}`)
    usualRuns.push(await onCopy(usual, splitbot))
    largeRuns.push(await onCopy(large, splitbot))
  }
  return [growth(`The same with ${whole(callers * 10)} callers`, usualRuns, largeRuns)]
}

async function onCopy<T>(workload: Workload, split: (copy: string, workload: Workload) => Promise<T>): Promise<T> {
  const copy = temporaryFolder()
  cpSync(workload.folder, copy, { recursive: true })
  git(copy, ['reset', '--quiet', '--hard'])
  const result = await split(copy, workload)
  remove(copy)
  return result
}

async function splitbot(copy: string, workload: Workload): Promise<Run> {
  const { nodeOptions, peakBytes } = memoryProbe()
  const { seconds } = await timed(copy, [process.execPath, ...nodeOptions, SPLITBOT, 'split'])
  checkParts(copy, workload, 'split/refactor/')
  return { seconds, peakBytes: peakBytes() }
}

async function plumbing(copy: string, workload: Workload): Promise<number> {
  const { seconds } = await timed(copy, ['sh', FLOOR, OLD_MODULE, NEW_MODULE, ...workload.groups])
  checkParts(copy, workload, 'floor/')
  return seconds
}
