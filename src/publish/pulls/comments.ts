import type { Comment, Forge } from '../forge.js'
import { digestOf } from '../names.js'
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
  const comments = await forge.comments(number)
  const candidates = [...new Set([find(comments, topic, known), find(comments, topic)])].flatMap((c) => c ?? [])
  const present = candidates[0]?.body.slice(marker(topic).length).trim() ?? ''
  const body = `${marker(topic)}\n${text(present).trim()}`
  for (const comment of candidates) {
    if (comment.body.trim() === body || (await forge.updateComment(comment.id, body))) return comment.id
  }
  return forge.createComment(number, body)
}

/** Puts the view in its comment on the original. Returns the comment's id. */
export function showView({ forge, wording, original, inTurn }: Host, place: Place, view: SplitView): Promise<number> {
  return inTurn(() => keepComment(forge, original.number, place, () => wording.dashboard(view)))
}

/** Posts the notice unless one with this key has been posted there, even by a run that died before saving. */
export async function notifyOnce(run: Run, host: Host, number: number, key: unknown, notice: Notice): Promise<void> {
  const topic = `notice:${digestOf([run.id, number, notice.about, key])}`
  if (run.state.notices.includes(topic)) return
  const { forge, wording } = host
  if (!find(await forge.comments(number), topic)) {
    await forge.createComment(number, `${marker(topic)}\n${wording.notice(notice, forge.url)}`)
  }
  recordNotices(run.state, [topic])
}
