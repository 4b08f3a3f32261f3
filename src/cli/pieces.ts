import { listPieces } from '../plan/index.js'
import { planRequestLocal } from '../publish/index.js'
import { Refusal } from '../refusal.js'
import { jsonPieces } from '../report/json.js'
import { terminalPieces } from '../report/pieces.js'
import { terminalDiff } from '../report/terminal.js'
import { printable } from '../report/words.js'
import { series } from '../series.js'
import { locateBranch } from './locate.js'
import { EXIT, type Options } from './options.js'
import { hasColour, withProgress } from './output.js'
import { diffOfEdits } from './part-diff.js'
import { readConfig } from './read-config.js'

/** Lists the pieces or, with ids, prints their diffs. */
export async function pieces(ids: readonly string[], options: Options): Promise<number> {
  const branch = await locateBranch(options)
  const { split, head } = branch
  const config = await readConfig(branch, options)
  const list = await withProgress('Planning', async () => listPieces(await planRequestLocal(split, { head, config })))
  const { parts } = list.plan
  if (options.part !== undefined && !parts.some(({ name }) => name === options.part)) {
    const names = parts.map(({ name }) => name)
    throw new Refusal(`The plan has no part "${options.part}".`, `Its parts are ${series(names, 30)}.`)
  }
  const named = new Set(ids.flatMap(list.idsIn))
  const shown = list.pieces.filter(({ id, part }) => (!ids.length || named.has(id)) && part === (options.part ?? part))
  const diffOf = async (id: string): Promise<string> => diffOfEdits(split.store, await list.editsOf(id))
  const colour = hasColour(process.stdout)

  let text: string
  if (options.json) {
    const withDiffs = shown.map(async (piece) => ({ ...piece, diff: ids.length ? await diffOf(piece.id) : undefined }))
    text = jsonPieces(await Promise.all(withDiffs))
  } else if (ids.length) {
    const diffs = ids.map(async (id) => `# ${printable(id)}\n${terminalDiff(await diffOf(id), colour)}`)
    text = (await Promise.all(diffs)).join('\n').trimEnd()
  } else text = terminalPieces(parts, shown, { colour, explain: options.explain })
  process.stdout.write(`${text}\n`)
  return EXIT.done
}
