// Measures splitbot against its targets: npm run bench -- --help
import { Argument, Command, InvalidArgumentError } from 'commander'
import { existsSync } from 'node:fs'
import { availableParallelism, cpus, loadavg, totalmem, type } from 'node:os'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CORPUS_MEASURES } from './corpus/rows.js'
import { GIGABYTE, whole, type Options, type Row } from './figures.js'
import { scale, speed } from './local.js'
import { mixed, shapes } from './growth.js'
import { git } from './programs.js'
import { budget, monorepo } from './requests.js'
import { webhooks } from './webhooks.js'
import { createWorkload } from './workload.js'

const MEASURES = { speed, scale, mixed, shapes, api: budget, monorepo, webhooks, ...CORPUS_MEASURES }
type Name = keyof typeof MEASURES
const BUILT_CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
const NAMES = Object.keys(MEASURES) as Name[]

function atLeast(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`)
  }
}

function hardware(runs: number): string {
  return [
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${whole(totalmem() / GIGABYTE)} GB`,
    `${type()} ${process.arch}, Node ${process.versions.node}, ${git('.', ['--version']).replace(' version', '')}`,
    `Load average at the start: ${loadavg()[0]?.toFixed(1)}`,
    `Command-line times are the median and range of ${runs} ${runs === 1 ? 'run' : 'runs'}`,
    'Memory is the peak resident size of the node process, without the git processes that it starts',
    'Requests and webhooks are measured against a stand-in for GitHub on loopback, with writes unpaced.',
  ].join('. ')
}

/** A measure whose result is wrong gives no figure, and does not stop the others. */
function rowsOf(name: Name, options: Options): Promise<Row[]> {
  return MEASURES[name](options).catch((error: Error) => {
    console.error(error)
    return [{ measure: name, target: '', result: 'failed: see standard error', met: false }]
  })
}

const program = new Command('npm run bench --')
  .description('Prints a Markdown table. The exit status is 1 if a target is missed or a result is wrong.')
  .addArgument(new Argument('[rows...]', 'what to measure; all by default').choices(NAMES))
  .option('--callers <n>', 'callers of the moved module; scale and webhooks take ten times as many', atLeast(20), 2000)
  .option('--files <n>', 'files in the large repository', atLeast(1000), 100_000)
  .option('--runs <n>', 'runs of each timed command', atLeast(1), 5)
  .option('--rate <n>', 'webhooks a second', atLeast(1), 200)
  .option('--clones <folder>', 'clones of the public repositories, each at owner/name', (path) => resolve(path))
  .option('--cli <file>', 'another build to split the public commits with', (path) => resolve(path), BUILT_CLI)
  .option('--only <pattern>', 'just the public commits whose row, repository and head match')
  .option('--titles', "list each public commit's parts")
  .option('--save <file>', 'add the results for the public commits to this file')
  .option('--against <file>', 'compare them with a file that --save wrote')
  .option('--workload <folder>', 'measure nothing: make the repository with --callers in this new folder')
  .parse()
const { workload, ...options } = program.opts<Options & { workload?: string }>()

if (workload) {
  if (existsSync(workload)) program.error(`${workload} exists. Name a new folder.`)
  createWorkload(workload, { callers: options.callers })
} else {
  const footnote = hardware(options.runs)
  const rows: Row[] = []
  for (const name of NAMES) {
    if (program.args.length === 0 || program.args.includes(name)) rows.push(...(await rowsOf(name, options)))
  }
  console.log('| Measure | Target | Result | Met |\n| --- | --- | --- | --- |')
  for (const { measure, target, result, met } of rows) {
    console.log(`| ${measure} | ${target} | ${result} | ${met === undefined ? 'not measured' : met ? 'yes' : 'no'} |`)
  }
  console.log(`\n${footnote}`)
  process.exitCode = rows.some(({ met }) => met === false) ? 1 : 0
}
