/** Well-formed text of at most `limit` code points, with an ellipsis where it was cut. */
export function clip(text: string, limit: number): string {
  const characters = text.length > limit ? Array.from(text) : []
  return (characters.length > limit ? `${characters.slice(0, limit - 1).join('')}…` : text).toWellFormed()
}
