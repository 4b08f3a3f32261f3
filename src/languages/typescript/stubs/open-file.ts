import type { SourceTree } from '../../source-tree.js'
import { factsAt } from '../project.js'
import { readSource, type Facts, type Source } from '../syntax/facts.js'

/** Missing where the file is absent, or could not be read with confidence. */
export async function openFile(tree: SourceTree, path: string): Promise<{ source: Source; facts: Facts } | undefined> {
  const [text, facts] = await Promise.all([tree.read(path), factsAt(tree, path)])
  return text === undefined || !facts || facts.unsure ? undefined : { source: readSource(text, path), facts }
}
