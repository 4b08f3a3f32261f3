import type { Oid } from '../../git/objects.js'
import { HostRefusal, type Comment, type Forge } from '../forge.js'
import { digestOf } from '../names.js'
import { orWarnOnce } from '../refusals.js'
import type { Host, Run } from '../run.js'
import { recordNotices } from '../state/transitions/split.js'
import type { SplitView } from '../view/types.js'
import type { Notice } from '../wording.js'

interface Place {
  topic: 'dashboard' | 'plan'
  /** The comment's id, where the state has it. */
  known?: number | undefined
}

function marker(topic: string): string {
  return `<!-- splitbot:${topic} -->`
}

/** Anyone can type a marker, so it counts only in a comment of our own, or in the one that the state names. */
function find(comments: readonly Comment[], topic: string, known?: number): Comment | undefined {
  const marked = comments.filter(({ body }) => body.startsWith(marker(topic)))
  return marked.find(({ id }) => id === known) ?? marked.findLast(({ mine }) => mine)
}

/** Makes the one comment on a topic say what `text` makes of its present text. Returns its id. */
export async function keepComment(
  forge: Forge,
  number: number,
  { topic, known }: Place,
  text: (present: string) => string,
): Promise<number> {
  let comments = await forge.comments(number)
  // A list can lag, and a second dashboard would stay for good.
  if (known !== undefined && !comments.some(({ id }) => id === known)) comments = await forge.comments(number)
  const candidates = [...new Set([find(comments, topic, known), find(comments, topic)])].flatMap((c) => c ?? [])
  const present = candidates[0]?.body.slice(marker(topic).length).trim() ?? ''
  const body = `${marker(topic)}\n${text(present).trim()}`
  for (const comment of candidates) {
    if (comment.body.trim() === body || (await forge.updateComment(comment.id, body))) return comment.id
    if (comment.mine && (await forge.comments(number)).some(({ id }) => id === comment.id)) {
      const fix = 'Check its permissions, and that the pull request is not locked.'
      throw new HostRefusal('forbidden', 'GitHub would not let splitbot edit its own comment.', fix)
    }
  }
  return forge.createComment(number, body)
}

/** Puts the view in its comment on the original. Returns the comment's id. */
export function showView(
  { forge, wording, original, inTurn }: Host,
  place: Place,
  view: SplitView,
  unsaved?: UnsavedRequest,
): Promise<number> {
  const hidden = unsaved ? `\n\n${marker(`unsaved ${unsaved.head} ${unsaved.comment ?? 'none'}`)}` : ''
  return inTurn(() => keepComment(forge, original.number, place, () => wording.dashboard(view) + hidden))
}

/** A `/split` that the state does not know of, since the host refused to store it. The dashboard stands in. */
export interface UnsavedRequest {
  head: Oid
  /** The digest of the comment that held the configuration. */
  comment: string | undefined
}

export function unsavedRequestIn(comments: readonly Comment[]): UnsavedRequest | undefined {
  const [, head, comment] =
    /<!-- splitbot:unsaved (\w+) (\w+) -->\s*$/.exec(find(comments, 'dashboard')?.body ?? '') ?? []
  return head ? { head, comment: comment === 'none' ? undefined : comment } : undefined
}

function topicOf(run: Run, number: number, about: Notice['about'], key: unknown): string {
  return `notice:${digestOf([run.id, number, about, key])}`
}

/** Whether a run that posted the notice, or was refused, has come to its end. */
export function hasNotified(run: Run, number: number, about: Notice['about'], key: unknown): boolean {
  const { notices, refused } = run.state
  return (
    notices.includes(topicOf(run, number, about, key)) || !!refused?.some(({ failure }) => failure === unposted(number))
  )
}

function unposted(number: number): string {
  return `A notice could not be posted on pull request ${number}`
}

/**
 * Posts the notice unless one with this key has been posted there, even by a run that died before saving. False where
 * the host refused it.
 */
export async function notifyOnce(run: Run, host: Host, number: number, key: unknown, notice: Notice): Promise<boolean> {
  const topic = topicOf(run, number, notice.about, key)
  if (run.state.notices.includes(topic)) return true
  const { forge, wording } = host
  return orWarnOnce(run, unposted(number), async () => {
    if (!find(await forge.comments(number), topic)) {
      await forge.createComment(number, `${marker(topic)}\n${wording.notice(notice, forge.url)}`)
    }
    recordNotices(run.state, [topic])
  })
}
