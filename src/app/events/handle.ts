import { reconcile, splitsConcerning, type LookAgain, type SplitView } from '../../publish/index.js'
import { digestOf } from '../../publish/names.js'
import { Refusal } from '../../refusal.js'
import { failureReply, helpReply, refusalReply } from '../../report/index.js'
import { checkConfig } from './check-config.js'
import { findCommand } from './command.js'
import { replyOnce } from './reply.js'
import { runCommand } from './run-command.js'
import type { Session } from './session.js'
import type { Comment, Task, Work } from './task.js'

const MOST_QUOTED = 80

export interface Handled {
  /** What the task has found to do. */
  next: Work[]
  /** For a split that needs another run after a wait. One that needs it at once is in `next`. */
  later?: LookAgain & { number: number }
  /** Why it was refused. Anyone who was waiting for it has been told. */
  refused?: string
}

/** Does a task. What it throws is worth another try. */
export async function handle(session: Session, task: Task): Promise<Handled> {
  try {
    return await perform(session, task)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    return refuse(session, task, error)
  }
}

export async function refuse(
  session: Session,
  task: Task,
  refusal: Pick<Refusal, 'message' | 'fix'>,
): Promise<Handled> {
  await tell(session, task, digestOf(refusal.message), refusalReply(refusal))
  return { next: [], refused: refusal.message }
}

/** Says that a task is given up. `reference` leads to the cause in the log. */
export function reportFailure(session: Session, task: Task, reference: string): Promise<void> {
  return tell(session, task, 'failure', failureReply(reference))
}

/** A command gets one answer. Trouble that every event would meet again is told once for each cause. */
async function tell({ github }: Session, task: Task, cause: string, text: string): Promise<void> {
  if (task.kind === 'event' || task.kind === 'check-config') return
  await replyOnce(github.forge, task.number, task.kind === 'reconcile' ? cause : `to ${task.comment.id}`, text)
}

async function perform(session: Session, task: Task): Promise<Handled> {
  switch (task.kind) {
    case 'comment':
      return { next: await acknowledge(session, task.number, task.comment) }
    case 'event':
      return {
        next: (await splitsConcerning(session.store, task.event)).map((number) => ({ kind: 'reconcile', number })),
      }
    case 'command':
      return sequelOf(task.number, await runCommand(session, task.number, task.command, task.comment.body))
    case 'reconcile':
      return sequelOf(task.number, await session.onSplit(task.number, reconcile))
    case 'check-config':
      await checkConfig(session, task.number)
      return { next: [] }
  }
}

/** Each merge is a task of its own, so a `/split pause` that comes in between has its turn before the next. */
function sequelOf(number: number, view: SplitView | undefined): Handled {
  const lookAgain = view?.lookAgain
  if (lookAgain?.when === 'now') return { next: [{ kind: 'reconcile', number }] }
  return { next: [], later: lookAgain && { ...lookAgain, number } }
}

async function acknowledge({ github }: Session, number: number, comment: Comment): Promise<Work[]> {
  const command = findCommand(comment.body)
  if (!command) return []
  if (!(await github.canWrite(comment.author))) {
    const message = `Commands need write permission on this repository, and ${comment.author} does not have it.`
    const text = refusalReply({ message, fix: 'Ask someone who has it to post the command.' })
    // Once a person, so that a stranger cannot spend the installation's writes.
    await replyOnce(github.forge, number, `to user ${digestOf(comment.author)}`, text)
    return []
  }
  await github.react(comment.id, 'eyes')
  if (command.name !== 'help') return [{ kind: 'command', number, command, comment }]
  await replyOnce(github.forge, number, `to ${comment.id}`, helpFor(command.nearMiss))
  return []
}

function helpFor(nearMiss: string | undefined): string {
  if (nearMiss === undefined) return helpReply()
  const message = `"${nearMiss.slice(0, MOST_QUOTED)}" is not a command.`
  return `${refusalReply({ message, fix: 'Put one of these on a line of its own.' })}\n\n${helpReply()}`
}
