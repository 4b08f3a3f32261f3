import {
  HOSTED_OPERATIONS,
  join,
  move,
  OPERATIONS,
  planHosted,
  splitHosted,
  type SplitView,
} from '../../publish/index.js'
import type { Command } from './command.js'
import type { Session } from './session.js'

/** `comment` is the whole comment, which may hold configuration. */
export function runCommand(session: Session, number: number, command: Command, comment?: string): Promise<SplitView> {
  return session.onSplit(number, (split) => {
    if (command.name === 'split') return splitHosted(split, { comment, sha: command.sha })
    if (command.name === 'plan') return planHosted(split, { comment })
    if (command.name === 'join') return join(split, command.parts)
    if (command.name === 'move') return move(split, command.words)
    return { ...OPERATIONS, ...HOSTED_OPERATIONS }[command.name](split)
  })
}
