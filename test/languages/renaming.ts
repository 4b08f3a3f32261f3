import type { Files } from '../support/files.js'

/** Some files as they are, and with one word in place of another. */
export function renaming(before: Files, from: string, to: string): Record<'before' | 'after', Files> {
  const renamed = Object.entries(before).map(([path, text]) => [
    path,
    text.replace(new RegExp(`\\b${from}\\b`, 'g'), to),
  ])
  return { before, after: Object.fromEntries(renamed) }
}
