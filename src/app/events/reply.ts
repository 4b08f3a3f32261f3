import { HostRefusal, type Forge } from '../../publish/index.js'

/** Posts a comment, unless the bot has already made one on that pull request for the same occasion. */
export async function replyOnce(forge: Forge, number: number, occasion: string, text: string): Promise<void> {
  const marker = `<!-- splitbot reply ${occasion} -->`
  const comments = await forge.comments(number)
  if (comments.some(({ mine, body }) => mine && body.startsWith(marker))) return
  await forge.createComment(number, `${marker}\n${text}`).catch((error: unknown) => {
    // Trying the task again would not open a locked pull request, and there is nowhere else to say so.
    if (!(error instanceof HostRefusal)) throw error
  })
}
