import type { Comment, Forge } from './forge.js'
import { digestOf } from './names.js'
import type { Host, Run } from './run.js'
import type { Notice } from './wording.js'

const WAIT_END = '<!-- splitbot:waiting -->'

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
  place: { number: number; topic: 'dashboard' | 'plan'; known?: number | undefined },
  text: (present: string) => string,
): Promise<number> {
  const { number, topic, known } = place
  const comments = await forge.comments(number)
  const candidates = [...new Set([find(comments, topic, known), find(comments, topic)])].flatMap((c) => c ?? [])
  const present = candidates[0]?.body.slice(marker(topic).length).trim() ?? ''
  const body = `${marker(topic)}\n${text(present).trim()}`
  for (const comment of candidates) {
    if (comment.body.trim() === body || (await forge.updateComment(comment.id, body))) return comment.id
  }
  return forge.createComment(number, body)
}

/** The dashboard's text with the notice above it, in place of any earlier one. */
export function withWaitNotice(dashboard: string, notice: string): string {
  const end = dashboard.indexOf(WAIT_END)
  return `${notice.trim()}\n\n${WAIT_END}\n\n${end < 0 ? dashboard : dashboard.slice(end + WAIT_END.length).trim()}`
}

/** Posts the notice unless one with this key has been posted there, even by a run that died before saving. */
export async function notifyOnce(run: Run, host: Host, number: number, key: unknown, notice: Notice): Promise<void> {
  const topic = `notice:${digestOf([run.id, number, notice.about, key])}`
  if (run.state.notices.includes(topic)) return
  const { forge, wording } = host
  if (!find(await forge.comments(number), topic)) {
    await forge.createComment(number, `${marker(topic)}\n${wording.notice(notice, forge.url)}`)
  }
  run.state.notices.push(topic)
}
