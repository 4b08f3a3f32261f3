import { listPieces, type Plan, type PlannedPart } from '../plan/index.js'
import {
  type LocalRequest,
  type LocalSplit,
  planLocal,
  planRequestLocal,
  retitled,
  splitLocal,
  type SplitView,
} from '../publish/index.js'
import { withJoin } from '../plan/join-parts.js'
import { Refusal } from '../refusal.js'
import { terminalFailure } from '../report/terminal.js'
import { count, printable, sizeOf } from '../report/words.js'
import { series } from '../series.js'
import { Dialogue } from './dialogue.js'
import type { Options } from './options.js'
import { withProgress } from './output.js'
import { diffOfPart } from './part-diff.js'

const PREVIEW_LINES = 300
const QUESTION = 'Write this part? [y]es, [e]dit its title, [m]ove pieces, [j]oin, whole [d]iff, [q]uit for now: '

/** Asks about each part that has no branch, and writes it once accepted, so that stopping loses nothing. */
export async function splitInteractively(
  split: LocalSplit,
  request: LocalRequest,
  options: Options,
): Promise<SplitView> {
  const plan = request.plan ?? (await withProgress('Planning', () => planLocal(split, request))).plan
  const dialogue = new Dialogue(options.json ? process.stderr : process.stdout)
  try {
    return await new Review(split, request, plan, dialogue).run()
  } finally {
    dialogue.close()
  }
}

class Review {
  readonly #split: LocalSplit
  readonly #request: LocalRequest
  readonly #dialogue: Dialogue
  readonly #accepted: string[] = []
  readonly #titles = new Map<string, string>()
  #plan: Plan

  constructor(split: LocalSplit, request: LocalRequest, plan: Plan, dialogue: Dialogue) {
    this.#split = split
    this.#request = request
    this.#plan = plan
    this.#dialogue = dialogue
  }

  async run(): Promise<SplitView> {
    for (;;) {
      const view = await splitLocal(this.#split, { ...this.#request, plan: this.#plan, only: this.#accepted })
      // A follow-up to a part that has landed goes by that part's name and a number.
      const pending = view.parts
        .filter(({ state }) => state === 'planned')
        .flatMap(({ name }) => this.#part(name) ?? this.#part(name.replace(/-\d+$/, '')) ?? [])
        .filter(({ name }) => !this.#accepted.includes(name))
      const [part] = pending
      if (!part) return view
      const done = this.#accepted.length
      this.#dialogue.say(`Part ${done + 1} of ${done + pending.length}: ${printable(part.name)} (${sizeOf(part)})\n`)
      if (!(await this.#review(part, pending.slice(1)))) return view
    }
  }

  #part(name: string): PlannedPart | undefined {
    return this.#plan.parts.find((part) => part.name === name)
  }

  #adopt(plan: Plan): void {
    this.#plan = { ...plan, parts: plan.parts.map((part) => retitled(part, this.#titles.get(part.name) ?? part.title)) }
  }

  /** Ends once the part is accepted or the plan has changed. False where the user stops. */
  async #review(part: PlannedPart, later: readonly PlannedPart[]): Promise<boolean> {
    const dialogue = this.#dialogue
    const diff = await diffOfPart(this.#split.store, part)
    const lines = diff.split('\n')
    dialogue.showDiff(lines.slice(0, PREVIEW_LINES).join('\n'))
    if (lines.length > PREVIEW_LINES) dialogue.say(`… and ${count(lines.length - PREVIEW_LINES, 'more line')}\n`)
    for (;;) {
      const message = printable(this.#part(part.name)?.commits[0]?.subject ?? part.title)
      dialogue.say(`Message: ${message}`)
      const answer = (await dialogue.ask(QUESTION))?.trim().toLowerCase() ?? 'quit'
      if (/^(q|quit|s|stop|n|no)$/.test(answer)) return false
      if (/^(y|yes|a|accept)$/.test(answer)) return this.#accepted.push(part.name) > 0
      if (/^(d|diff)$/.test(answer)) dialogue.showDiff(diff)
      else if (/^(e|edit|t|title)$/.test(answer)) {
        const title = (await dialogue.ask('New message (empty keeps it): ', message))?.trim()
        if (title) this.#titles.set(part.name, title)
        this.#adopt(this.#plan)
      } else if (/^(m|move|j|join)$/.test(answer)) {
        if (await this.#rearrange(() => (answer.startsWith('m') ? this.#move(part) : this.#join(part, later))))
          return true
      } else dialogue.say('Answer y, e, m, j, d or q.')
    }
  }

  /** Whether the plan has changed. A refusal is shown, and leaves it as it was. */
  async #rearrange(change: () => Promise<Plan | undefined>): Promise<boolean> {
    try {
      const plan = await change()
      if (!plan) return false
      this.#adopt(plan)
      if (this.#request.plan) this.#dialogue.say('This arrangement has not been verified: split with --verify again.\n')
      return true
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      this.#dialogue.say(`${terminalFailure(error, false)}\n`)
      return false
    }
  }

  async #move(part: PlannedPart): Promise<Plan | undefined> {
    const [split, request, dialogue] = [this.#split, this.#request, this.#dialogue]
    const { pieces } = await withProgress('Listing pieces', async () =>
      listPieces(await planRequestLocal(split, request)),
    )
    const names = (part.members ?? [part]).map(({ name }) => name)
    const own = pieces.filter((piece) => names.includes(piece.part ?? ''))
    for (const [at, { id, lines }] of own.entries())
      dialogue.say(`  ${at + 1}  ${printable(id)} (${count(lines, 'line')})`)
    const typed = (await dialogue.ask('Which pieces? Numbers or ids, with spaces between: '))?.match(/[^\s,]+/g)
    const others = this.#plan.parts.filter((other) => other.name !== part.name && other.kind === 'group')
    const choices = series([...others.map(({ name }) => printable(name)), 'any new name'], 30)
    const target = typed && (await dialogue.ask(`To which part? There is ${choices}: `))?.trim()
    if (!target) return undefined
    const move = [...typed.map((word) => own[Number(word) - 1]?.id ?? word), target]
    return (await withProgress('Planning', () => planLocal(split, { ...request, move }))).plan
  }

  async #join(part: PlannedPart, later: readonly PlannedPart[]): Promise<Plan | undefined> {
    const joinable = later.filter(({ kind }) => kind !== 'remove-stubs')
    if (!joinable.length) throw new Refusal('No later part can be joined to this one.', 'Accept it, or quit.')
    const names = series(
      joinable.map(({ name }) => printable(name)),
      30,
    )
    const typed = (await this.#dialogue.ask(`With which part? There is ${names}: `))?.trim()
    if (!typed) return undefined
    const other = joinable.find(({ name }) => name === typed)
    if (!other) throw new Refusal(`"${typed}" is not a later part.`, `Name one of ${names}.`)
    const both = this.#plan.parts.filter(({ name }) => name === part.name || name === other.name)
    return withJoin(this.#plan, other.kind === 'foundation' ? other.name : part.name, both)
  }
}
