import { LIMITS } from './limits.js'

/** Any text, to one component of a ref. Empty where it has no letter or digit. */
export function refSafeName(text: string): string {
  const name = text
    .normalize('NFC')
    .replace(/[^\p{L}\p{M}\p{N}_.]+/gu, '-')
    .replace(/\.{2,}/g, '.')
    .replace(/^[-.]+/, '')
  return Array.from(name)
    .slice(0, LIMITS.nameLength)
    .join('')
    .replace(/[-.]+$/, '')
    .replace(/\.(lock)$/i, '-$1')
}

/** Whether the bot gives this name to a part of its own. */
export function isReservedName(name: string): boolean {
  return /^(foundation|deprecate|port|remove-stubs|restore)(-\d+)?$/i.test(name)
}

/** Hands out part names that differ in more than case, since refs may be files on a disk that ignores it. */
export class PartNames {
  readonly #taken = new Set<string>()

  isFree(name: string): boolean {
    return name !== '' && !isReservedName(name) && !this.#taken.has(name.toLowerCase())
  }

  /** The first wish that is free, else the first with a letter after it: numbers mark follow-up parts. */
  take(wishes: readonly string[]): string {
    const names = wishes.map(refSafeName).filter((name) => name !== '')
    const stem = (names[0] ?? 'files').slice(0, LIMITS.nameLength - 6).toWellFormed()
    let name = names.find((wish) => this.isFree(wish))
    for (let count = 1; name === undefined || !this.isFree(name); count++) {
      name = refSafeName(`${stem}-${letters(count)}`)
    }
    this.#taken.add(name.toLowerCase())
    return name
  }
}

function letters(count: number): string {
  return (count < 26 ? '' : letters(Math.floor(count / 26) - 1)) + String.fromCharCode(97 + (count % 26))
}

/** The deepest folder that holds all the paths; the empty string for the root. */
export function commonFolder(paths: readonly string[]): string {
  let prefix = paths[0]?.slice(0, paths[0].lastIndexOf('/') + 1) ?? ''
  for (const path of paths) {
    while (!path.startsWith(prefix)) prefix = prefix.slice(0, prefix.slice(0, -1).lastIndexOf('/') + 1)
  }
  return prefix.slice(0, -1)
}
