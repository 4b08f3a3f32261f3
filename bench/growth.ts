import { SPLITBOT } from '../demo/installation.js'
import { remove, temporaryFolder } from '../demo/leftovers.js'
import { checkLanding } from './check.js'
import { growth, progress, type Options, type Row, type Run } from './figures.js'
import { createMixedWorkload, DIALECTS } from './mixed-workload.js'
import { memoryProbe, timed } from './programs.js'
import { SHAPES } from './shapes.js'

async function split(folder: string, fewestParts: number): Promise<Run> {
  const { nodeOptions, peakBytes } = memoryProbe()
  const { seconds, output } = await timed(folder, [process.execPath, ...nodeOptions, SPLITBOT, 'split', '--json'])
  checkLanding(folder, JSON.parse(output).parts, fewestParts)
  return { seconds, peakBytes: peakBytes() }
}

type Maker = (folder: string, size: number) => void

/** A row for each workload, which holds ten times its size against its usual size. */
async function growthOf(workloads: [name: string, create: Maker][], runs: number, fewestParts: number): Promise<Row[]> {
  const rows: Row[] = []
  for (const [name, create] of workloads) {
    const timeAt = async (size: number): Promise<Run> => {
      const folder = temporaryFolder()
      create(folder, size)
      const run = await split(folder, fewestParts)
      remove(folder)
      return run
    }
    const [usual, large]: [Run[], Run[]] = [[], []]
    for (let run = 1; run <= runs; run++) {
      progress(`${name}, run ${run} of ${runs}`)
      usual.push(await timeAt(1))
      large.push(await timeAt(10))
    }
    rows.push(growth(name, usual, large))
  }
  return rows
}

export function mixed({ runs }: Options): Promise<Row[]> {
  const workloads = Object.entries(DIALECTS).map(([name, dialect]): [string, Maker] => [
    `A mixed change in ${name}, at ten times the size`,
    (folder, size) => createMixedWorkload(folder, dialect, size),
  ])
  return growthOf(workloads, runs, 2)
}

export function shapes({ runs }: Options): Promise<Row[]> {
  return growthOf(Object.entries(SHAPES), runs, 1)
}
