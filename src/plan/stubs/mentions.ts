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
