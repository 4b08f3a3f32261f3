import { join, move, OPERATIONS, type LocalSplit, type SplitView } from '../publish/index.js'
import { locateSplit } from './locate.js'
import { commandLine, type Options, type Step } from './options.js'
import { printView, withProgress } from './output.js'

export function takeStep(step: Step, options: Options): Promise<number> {
  return workOnSplit(OPERATIONS[step], options)
}

export function joinParts(parts: readonly string[], options: Options): Promise<number> {
  return workOnSplit((split) => join(split, parts), options)
}

export function movePieces(words: readonly string[], options: Options): Promise<number> {
  return workOnSplit((split) => move(split, words), options)
}

async function workOnSplit(operation: (split: LocalSplit) => Promise<SplitView>, options: Options): Promise<number> {
  const { split, warnings } = await locateSplit(options)
  const view = await withProgress(`Working on the split of ${split.id}`, () => operation(split))
  const later = { ...options, head: split.id }
  return printView(view, {
    json: options.json,
    explain: options.explain,
    warnings,
    command: (next) => commandLine(next, later),
  })
}
