import type { Config } from '../../config/config.js'
import { quoted } from '../../config/mistake.js'
import { isReservedName, refSafeName } from '../../config/names.js'
import type { Plan, StoredPin } from '../../plan/plan.js'
import { Refusal } from '../../refusal.js'
import { series } from '../../series.js'
import { planOriginal } from '../replan/plan-original.js'
import { takePlan } from '../replan/take-plan.js'
import type { Run } from '../run.js'
import { isOpen, joinedInto } from '../state/parts.js'
import { findPart } from './join.js'
import { configOfLastSplit, localConfigOf } from './owed-plan.js'

/** Pins pieces to a part, which may be new, and plans the head of the last split again around that. */
export async function movePieces(run: Run, words: readonly string[]): Promise<void> {
  const pin = pinOf(run, words)
  const config = await configFor(run)
  const plan = await planOriginal(run, run.state.head, config, pin)
  run.warnings.push(...describeFollowers(run, plan, pin))
  await takePlan(run, plan, config)
}

async function configFor(run: Run): Promise<Config> {
  const config = run.host ? (await configOfLastSplit(run, run.host))?.config : await localConfigOf(run)
  if (config) return config
  throw new Refusal(
    'The configuration of the last split is no longer known.',
    `Give ${run.command()}, and then move again.`,
  )
}

/** `words` are the ids, and then the part. */
export function pinOf(run: Run, words: readonly string[]): StoredPin {
  const [pieces, typed] = [words.slice(0, -1), words.at(-1) ?? '']
  if (pieces.length === 0) {
    throw new Refusal(
      'Moving takes pieces or paths, and then a part.',
      `Give such as ${run.command('move src/cart.ts#total billing')}, with quotes round an id that has spaces.`,
    )
  }
  const named = findPart(run, typed)
  const part = named && (run.state.parts.find(({ name }) => name === joinedInto(named)) ?? named)
  if (!part && (refSafeName(typed) !== typed || isReservedName(typed) || pieces.some((id) => id === typed))) {
    throw new Refusal(
      `This split has no part ${quoted(typed)}, and a new one cannot have that name.`,
      'Name the part last, with letters, digits and hyphens.',
    )
  }
  if (part && (part.kind !== 'group' || !part.planned || /\.(foundation|remove-stubs)$/.test(part.name))) {
    throw new Refusal(
      `splitbot decides what ${part.name} holds.`,
      'Name another part, or list the path under "foundation" or "last" in the configuration.',
    )
  }
  // A part that was left with nothing can be filled again.
  if (part && !isOpen(part) && part.fate?.is !== 'dropped') {
    throw new Refusal(`${part.name} is not open, so nothing can be moved to it.`, 'Name an open part, or a new one.')
  }
  return { part: part?.planned ?? typed, pieces, isNew: true }
}

/** What changes part besides the pieces that were named. */
function describeFollowers({ state }: Run, plan: Plan, pin: StoredPin): string[] {
  const open = state.parts.filter(isOpen)
  const isNamed = (path: string): boolean => pin.pieces.some((id) => path.startsWith(id) || id.startsWith(`${path}#`))
  const gains = plan.parts.flatMap(({ name, files }) => {
    const had = open.find(({ planned }) => planned === name)?.files ?? []
    const gained = files.filter((path) => !had.includes(path) && !(name === pin.part && isNamed(path)))
    return gained.length > 0 ? `To keep every part working, ${name} now also changes ${series(gained)}.` : []
  })
  const leavesSteps = open.some(({ step }) => step) && !plan.parts.some(({ step }) => step)
  return [
    ...gains,
    ...(leavesSteps
      ? ['The parts no longer follow the commits, so a piece that two of them changed is now in one.']
      : []),
  ]
}
