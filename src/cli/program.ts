import { Command, CommanderError, InvalidArgumentError, Option } from 'commander'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import { HISTORY_MODES } from '../config/config.js'
import { LIMITS } from '../config/limits.js'
import { PACKAGE_ROOT } from '../package-root.js'
import { DEFAULT_VERIFY_RUNS } from '../plan/limits.js'
import { Refusal } from '../refusal.js'
import { printableLines } from '../report/words.js'
import { DEFAULT_VERIFY_TIMEOUT, EXIT, STEPS, type Options, type Step } from './options.js'
import { printFailure } from './output.js'

const MOST_LINES = 1_000_000_000
const MOST_VERIFY_RUNS = 10_000
const LONGEST_TIMEOUT = 7 * 24 * 60 * 60

const EXPLAIN = 'add the moves, the reasons for each part, and a plan as configuration'

const EPILOGUE = `
Examples:
  splitbot plan                        see how the current branch would be split
  splitbot plan --save plan.yml        write the plan to edit, and hand it back with --config
  splitbot split                       write the parts as branches under split/<branch>/
  splitbot split --verify 'npm test'   prove each part first, and mend the plan where one fails
  splitbot submit                      push the branch, and open the parts as pull requests
  splitbot status                      restack after merging a part
  splitbot pr https://github.com/acme/shop/pull/12 plan
  splitbot pr https://github.com/acme/shop/pull/12 land

Exit status: 0 done; 1 a part is held back or fails verification; 2 bad usage, configuration or input.`

/** Runs a command line, and gives its exit status. Each command loads only the code that it needs. */
export async function run(args: readonly string[]): Promise<number> {
  let status: number = EXIT.done
  try {
    await buildProgram((outcome) => (status = outcome)).parseAsync(args, { from: 'user' })
    return status
  } catch (error) {
    const json = args.includes('--json')
    if (error instanceof CommanderError) {
      if (error.exitCode === 0) return EXIT.done
      if (error.code === 'commander.help') return EXIT.refused
      printFailure({ message: error.message.replace(/^error: /, ''), fix: 'Run `splitbot --help` for usage.' }, json)
      return EXIT.refused
    }
    if (error instanceof Refusal) {
      printFailure(error, json)
      return EXIT.refused
    }
    const fix = 'This is a fault in splitbot: please report it. The command is safe to repeat.'
    printFailure({ message: String(error), fix, output: error instanceof Error ? error.stack : undefined }, json)
    return EXIT.failed
  }
}

function buildProgram(exit: (status: number) => void): Command {
  const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as {
    version: string
  }
  const program = new Command('splitbot')
    .description('Turns an oversized branch or pull request into small ones that are each safe to land.')
    .version(manifest.version)
    .option('-C, --directory <dir>', 'run as if started in this folder')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {}, writeErr: (text) => process.stderr.write(printableLines(text)) })
    .addHelpText('after', EPILOGUE)
    .exitOverride()

  const local = (
    name: string,
    description: string,
    act: (options: Options, words: string[]) => Promise<number>,
  ): Command =>
    program
      .command(name)
      .description(description)
      .option('--base <rev>', 'the branch that the parts land on (default: the default branch)')
      .option('--head <rev>', 'the branch to split (default: HEAD)')
      .option('--config <file>', 'configuration to plan with, or a plain list of paths; - for standard input')
      .addOption(
        new Option('--history <mode>', 'how far the commits decide the parts (default: auto)').choices(HISTORY_MODES),
      )
      .option('--max-lines <n>', 'most lines in an automatic part (default: 400)', wholeNumber(MOST_LINES))
      .option('--parts <n>', 'make this many parts, if the links allow', wholeNumber(LIMITS.parts))
      .option('--json', 'print one JSON object, and nothing else on standard output')
      .option('--explain', EXPLAIN)
      .action(async function (this: Command) {
        // Most runs end before V8's optimiser has paid for inlining. Without it short ones gain, and long ones lose little.
        setFlagsFromString('--no-turbo-inlining')
        exit(await act(this.optsWithGlobals(), this.args))
      })

  local('plan', 'print the plan for a branch, and write no ref', async (options) =>
    (await import('./split.js')).plan(options),
  )
    .option('--save <file>', 'write the plan as configuration, to edit and pass to --config')
    .addHelpText('after', '\nExample:\n  splitbot plan --base release --head refactor --save plan.yml')

  local('pieces', 'list the pieces that parts are made of, or print the diffs of some', async (options, ids) =>
    (await import('./pieces.js')).pieces(ids, options),
  )
    .argument('[id...]', 'pieces, files or folders')
    .option('--part <name>', 'list only the pieces of this part')
    .addHelpText('after', "\nExample:\n  splitbot pieces 'src/cart.ts#total'")

  local('split', 'write the parts as branches; the work tree, index and HEAD stay as they are', async (options) =>
    (await import('./split.js')).split(options),
  )
    .option('--verify <command>', 'run this on the base, the head and each part in a scratch checkout', shellCommand)
    .option(
      '--verify-runs <n>',
      `most runs of that command (default: ${DEFAULT_VERIFY_RUNS})`,
      wholeNumber(MOST_VERIFY_RUNS, 2),
    )
    .option('--verify-timeout <seconds>', `time limit for each run (default: ${DEFAULT_VERIFY_TIMEOUT})`, seconds)
    .option('--interactive', 'show each part, to accept, retitle or join it, move its pieces, or stop and resume later')
    .addHelpText('after', "\nExample:\n  splitbot split --verify 'npx tsc --noEmit && npm test'")

  for (const [step, description] of Object.entries(STEPS)) {
    local(step, description, async (options) => (await import('./steps.js')).takeStep(step as Step, options))
  }

  local('join', 'make one part of several that have not landed', async (options, parts) =>
    (await import('./steps.js')).joinParts(parts, options),
  )
    .argument('<part...>', 'two or more parts, by name')
    .addHelpText('after', '\nExample:\n  splitbot join billing search')

  local('move', 'move pieces or files to another part, or to a new one', async (options, words) =>
    (await import('./steps.js')).movePieces(words, options),
  )
    .argument('<id...>', 'pieces, files or folders, and last the part')
    .addHelpText('after', "\nExample:\n  splitbot move 'src/cart.ts#total' billing")

  local('submit', 'push the branch, and open it and its parts as pull requests, with GITHUB_TOKEN', async (options) =>
    (await import('./submit.js')).submitBranch(options),
  )
    .option('--remote <name>', "the GitHub repository's remote (default: where git would push)")
    .addHelpText('after', '\nExample:\n  GITHUB_TOKEN=$(gh auth token) splitbot submit')

  program
    .command('pr')
    .description('do what a /split comment would do, with GITHUB_TOKEN and no server')
    .argument('<url>', "the pull request's address")
    .argument(
      '[command...]',
      `plan, land, pause, mend, join <part>..., move <id>... <part>, ${Object.keys(STEPS).join(', ')}, or a fork's head commit (default: split)`,
    )
    .option('--json', 'print one JSON object, and nothing else on standard output')
    .option('--explain', EXPLAIN)
    .addHelpText(
      'after',
      '\nExample:\n  GITHUB_TOKEN=$(gh auth token) splitbot pr https://github.com/acme/shop/pull/12',
    )
    .action(async (url: string, command: string[], options: Options) =>
      exit(await (await import('./pull-request.js')).pullRequest(url, command, options)),
    )
  program
    .command('action')
    .description('handle the event of a GitHub Actions run')
    .action(async () => (await import('../app/action.js')).runAction(process.env))
  program
    .command('serve')
    .description('run the GitHub App')
    .action(async () => (await import('../app/serve.js')).serve(process.env))
  return program
}

function wholeNumber(most: number, least = 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`)
  }
}

function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= LONGEST_TIMEOUT) return Number(text)
  throw new InvalidArgumentError(`Give a number of seconds above 0, and at most ${LONGEST_TIMEOUT}.`)
}

/** An empty command would pass on every part, and is usually a variable that was not set. */
function shellCommand(text: string): string {
  if (text.trim() !== '') return text
  throw new InvalidArgumentError('Give a command to run.')
}
