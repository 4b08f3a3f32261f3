export const MAX_TITLE = 256
export const MAX_BODY = 65_535
export const MAX_STATUS_DESCRIPTION = 140

/** GitHub rejects a text over its limit in code points, and one that is not well formed. */
export function clip(text: string, limit: number): string {
  const characters = text.length > limit ? Array.from(text) : []
  return (characters.length > limit ? `${characters.slice(0, limit - 1).join('')}…` : text).toWellFormed()
}
