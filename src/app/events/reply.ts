import type { Forge } from '../../publish/index.js'

/** Posts a comment, unless the bot has already made one on that pull request for the same occasion. */
export async function replyOnce(forge: Forge, number: number, occasion: string, text: string): Promise<void> {
  const marker = `<!-- splitbot reply ${occasion} -->`
  const comments = await forge.comments(number)
  if (comments.some(({ mine, body }) => mine && body.startsWith(marker))) return
  await forge.createComment(number, `${marker}\n${text}`)
}
