import { SPLITBOT } from '../demo/installation.js'
import { remove, temporaryFolder } from '../demo/leftovers.js'
import { checkLanding } from './check.js'
import { growth, progress, type Options, type Row, type Run } from './figures.js'
import { createMixedWorkload, DIALECTS } from './mixed-workload.js'
import { memoryProbe, timed } from './programs.js'

async function split(folder: string): Promise<Run> {
  const { nodeOptions, peakBytes } = memoryProbe()
  const { seconds, output } = await timed(folder, [process.execPath, ...nodeOptions, SPLITBOT, 'split', '--json'])
  checkLanding(folder, JSON.parse(output).parts)
  return { seconds, peakBytes: peakBytes() }
}

export async function mixed({ runs }: Options): Promise<Row[]> {
  const rows: Row[] = []
  for (const [name, dialect] of Object.entries(DIALECTS)) {
    const timeAt = async (size: number): Promise<Run> => {
      const folder = temporaryFolder()
      createMixedWorkload(folder, dialect, size)
      const run = await split(folder)
      remove(folder)
      return run
    }
    const [usual, large]: [Run[], Run[]] = [[], []]
    for (let run = 1; run <= runs; run++) {
      progress(`Splitting a mixed change in ${name}, run ${run} of ${runs}`)
      usual.push(await timeAt(1))
      large.push(await timeAt(10))
    }
    rows.push(growth(`A mixed change in ${name}, at ten times the size`, usual, large))
  }
  return rows
}
