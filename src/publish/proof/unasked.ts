import { type Config, hasPins } from '../../config/config.js'
import { Refusal } from '../../refusal.js'
import { configOfLastSplit } from '../commands/owed-plan.js'
import { lookAgain } from '../landing/look-again.js'
import { startCi } from '../pulls/ci.js'
import { checksIn } from '../pulls/status.js'
import type { Host, Run } from '../run.js'
import { PartGraph } from '../state/graph.js'
import { isOpen } from '../state/parts.js'
import type { Part, Proof } from '../state/schema.js'
import { recordMend, recordRerun, recordRounds, setSpareRuns, stopMending } from '../state/transitions/proof.js'
import { blameRedParts } from './blame.js'
import { mendRedParts, MOST_PARTS, type RedPart, standOnLandings } from './mending.js'
import { awaitsVerdict, livePull, noteHeads } from './progress.js'

export const MOST_ROUNDS = 3
/** Second runs and mends may start CI this many times for each part of the split. */
const RUNS_PER_PART = 6
const RERUN = 'Run CI again'

/** One run's work on the parts that the cut has made red. */
class Mender {
  readonly #run: Run
  readonly #host: Host
  readonly #config: Config
  readonly #graph: PartGraph
  readonly #reruns = new Set<Part>()
  #hasMended = false

  constructor(run: Run, host: Host, config: Config) {
    this.#run = run
    this.#host = host
    this.#config = config
    this.#graph = new PartGraph(run.state.parts)
  }

  /** Gives whether the plan has changed. */
  async answer(due: readonly RedPart[]): Promise<boolean> {
    const reds: RedPart[] = []
    for (const red of due) reds.push(...(await this.#triage(red)))
    if (reds.length > MOST_PARTS) lookAgain(this.#run, 'soon')
    if (reds.length > 0 && !this.#hasMended) await this.#mend(reds.slice(0, MOST_PARTS))
    // A mend may move the same branches, so the others are looked at again once it is written.
    if (!this.#hasMended) await this.#rerun()
    return this.#hasMended
  }

  /** Gives the part where the learner is to see it now. */
  async #triage(red: RedPart): Promise<RedPart[]> {
    const { part } = red
    const { rounds = 0 } = part.proof ?? {}
    const isRerun = await this.#isRerun(part)
    const stop = (because: NonNullable<Proof['stop']>): [] => (this.#giveUp(part, because, isRerun), [])
    if (this.#isPeoples(part)) return (stopMending(part, 'people'), [])
    if (this.#spare < 1) return (stopMending(part, 'runs'), [])
    if (!part.planned) return stop('no-mend')
    if (isRerun) {
      for (const other of this.#graph.parts) if (await awaitsVerdict(this.#run, this.#host, other)) return []
      // What fails twice on a part with the whole change is not for lack of anything.
      const open = this.#graph.parts.filter((other) => isOpen(other) && other.planned)
      const whole = open.find((last) => open.every((other) => this.#standsOn(last, other)) && this.#fails(last, red))
      if (whole && !this.#isPeoples(whole)) {
        if (await this.#isRerun(whole)) stopMending(part, 'not-the-cut')
        else this.#reruns.add(whole)
        return []
      }
    }
    if (rounds >= MOST_ROUNDS) return stop('rounds')

    const moving = this.#graph.parts.filter((other) => isOpen(other) && this.#standsOn(other, part))
    const told = moving.length <= this.#spare && standOnLandings(this.#run, part)
    if (told) return (this.#record(part, told, [part], moving.length), [])
    const isEverywhere = this.#graph.parts.every((other) => !livePull(this.#host, other) || this.#fails(other, red))
    return [{ ...red, mayGuess: isRerun, isRepeat: rounds > 0 || isEverywhere }]
  }

  async #mend(reds: readonly RedPart[]): Promise<void> {
    const { state } = this.#run
    const fixed = state.parts.filter((part) => isOpen(part) && this.#isPeoples(part))
    const limits = { fixed, mostMoved: this.#spare }
    const mended = await mendRedParts(this.#run, this.#host, this.#config, reds, limits).catch((error: unknown) => {
      if (error instanceof Refusal) return undefined
      throw error
    })
    setSpareRuns(state, this.#spare - (mended?.moved ?? 0))
    for (const { part, mayGuess = false } of reds) {
      const answer = mended?.answers.get(part) ?? { is: 'no-mend' }
      if (answer.is === 'mended') {
        const heirs = state.parts.filter((other) => isOpen(other) && answer.parts.includes(other.planned ?? ''))
        this.#record(part, [answer.told, ...(mayGuess ? (mended?.unread ?? []) : [])].join(' '), heirs, 0)
      } else if (answer.is !== 'overtaken') {
        this.#giveUp(part, answer.is === 'lacks-nothing' ? 'not-the-cut' : 'no-mend', mayGuess)
      }
    }
  }

  /** A failure may be a flaky test's, so the head has one more run first. */
  #giveUp(part: Part, because: NonNullable<Proof['stop']>, isRerun: boolean): void {
    if (isRerun) stopMending(part, because)
    else this.#reruns.add(part)
  }

  async #rerun(): Promise<void> {
    const parts = [...this.#reruns]
    for (const part of parts.splice(Math.max(0, this.#spare))) stopMending(part, 'runs')
    const heads = new Map(parts.map((part) => [part, part.placed?.tip]))
    const uncounted = parts.filter(({ proof, placed }) => proof?.rerunOf !== placed?.tip)
    if (uncounted.length > 0) setSpareRuns(this.#run.state, this.#spare - uncounted.length)
    for (const part of parts) recordRerun(part)
    await startCi(this.#run, this.#graph, parts, RERUN)
    for (const [part, head] of heads) if (part.placed?.tip === head) stopMending(part, 'no-mend')
  }

  #record(red: Part, told: string, heirs: readonly Part[], moved: number): void {
    const { state } = this.#run
    const rounds = (red.proof?.rounds ?? 0) + 1
    for (const heir of heirs) recordRounds(heir, rounds)
    setSpareRuns(state, this.#spare - moved)
    recordMend(state, { heads: [red.placed?.tip ?? state.head], told: [told], parts: heirs.map(({ name }) => name) })
    this.#hasMended = true
  }

  get #spare(): number {
    const { spareRuns, parts } = this.#run.state
    return spareRuns ?? RUNS_PER_PART * parts.filter(isOpen).length
  }

  #standsOn(part: Part, other: Part): boolean {
    return part === other || this.#graph.prerequisites(part).includes(other)
  }

  #fails(part: Part, { checks }: RedPart): boolean {
    const pull = livePull(this.#host, part)
    return !!pull && checks.every((name) => checksIn(pull, 'failed').includes(name))
  }

  async #isRerun({ placed }: Part): Promise<boolean> {
    return !!placed && (await this.#run.store.readCommit(placed.tip)).message.startsWith(RERUN)
  }

  /** Whether a person has reviewed it, pushed to it, pinned it or joined it. */
  #isPeoples(part: Part): boolean {
    const pull = this.#host.pulls.get(part)
    const groups = this.#config.groups.filter(({ name }) => name === part.planned)
    return (
      !!pull?.reviews.some(({ author }) => !author.endsWith('[bot]')) ||
      !!pull?.inMergeQueue ||
      part.placed?.pristine === false ||
      !!part.members ||
      hasPins({ groups }) ||
      !!this.#run.state.pins?.some((pin) => pin.part === part.planned)
    )
  }
}

/** Mends the parts that the cut has made red, or gives them one more run. Gives whether the plan has changed. */
export async function mendUnasked(run: Run, host: Host): Promise<boolean> {
  noteHeads(run)
  const due = [...(await blameRedParts(run, host))]
    .filter(([part, { on }]) => on === 'cut' && part.proof && !part.proof.stop && !run.held.has(part))
    .map(([part, { checks }]) => ({ part, checks }))
  if (due.length === 0) return false
  const isDeaf = due.some(({ part }) => part.proof?.outcome === 'token')
  const found = isDeaf ? undefined : await configOfLastSplit(run, host)
  if (found) return new Mender(run, host, found.config).answer(due)
  for (const { part } of due) stopMending(part, isDeaf ? 'token' : 'configuration')
  return false
}
