import type { Commit } from '../../git/objects.js'

type Message = Pick<Commit, 'message'>

/** Trailers that credit people or track the commit. A part's commit gets its own. */
const TRAILER = /^(?:[\w-]+-by|change-id):.*\n?|^\(cherry picked from commit \w+\)\n?/gim

export function subjectOf({ message }: Message): string {
  return (message.trimStart().split('\n', 1)[0] ?? '').trim()
}

/** What follows the subject, without trailers. */
export function bodyOf({ message }: Message): string {
  return message
    .trimStart()
    .replace(/^[^\n]*/, '')
    .replace(TRAILER, '')
    .trim()
}
