import { stemOf } from './file-kinds.js'

/** The lines that only one version of a file has. */
export function changedLines(before = '', after = ''): { removed: string; added: string } {
  const [old, next] = [before.split('\n'), after.split('\n')]
  const [inOld, inNext] = [new Set(old), new Set(next)]
  return {
    removed: old.filter((line) => !inNext.has(line)).join('\n'),
    added: next.filter((line) => !inOld.has(line)).join('\n'),
  }
}

/** Runs of the characters that paths and module names are made of, without a leading `./` or `../`. */
export function pathsIn(text: string): Set<string> {
  const runs = text.match(/[\w@.+\-/\u0080-\uffff]+/g) ?? []
  return new Set(runs.map((run) => run.replace(/^[./]*\/|[./]$/g, '')))
}

export function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\w\u0080-\uffff]+/g))
}

/** The words of a text as tokens have them, and besides those each run of them that hyphens join. */
export function compoundsIn(text: string): Set<string> {
  const words = new Set(text.match(/[\w$\u0080-\uffff]+(?:-[\w$]+)*/g))
  for (const compound of words) if (compound.includes('-')) for (const word of compound.split('-')) words.add(word)
  return words
}

const TEMPLATE = /\.(?:erb|haml|slim|jbuilder|blade\.php|twig|j2|jinja2?|s[ac]ss)$/

/** A file's name without its extension. A template or a partial, such as `_card.html.erb`, also goes by `card`. */
export function bareNamesOf(path: string): string[] {
  const stem = stemOf(path)
  return TEMPLATE.test(path) ? [...new Set([stem, stem.replace(/^_|\..*/g, '')])] : [stem]
}

/** What text may call a file besides its name: each tail of two or more parts, without the extension, with slashes or dots. */
export function longNamesOf(path: string): string[] {
  return bareNamesOf(path).flatMap((name) => {
    const parts = [...path.split('/').slice(0, -1), name].filter((part) => !/^(index|__init__)$/.test(part))
    return parts.slice(0, -1).flatMap((_, start) => ['/', '.'].map((separator) => parts.slice(start).join(separator)))
  })
}

/** Roughly the stems of the words in a name or a sentence: `pasting frames` and `pasteIntoFrame` share two. */
export function stemsOf(text: string): string[] {
  const words = text.match(/[A-Z]?[a-z]{3,}|[A-Z]{3,}(?![a-z])/g) ?? []
  return words.map((word) => word.toLowerCase().replace(/(?<=...)(?:ing|ed|es|s|e)$/, ''))
}
