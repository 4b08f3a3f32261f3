import { OPERATIONS } from '../publish/index.js'
import { locateSplit } from './locate.js'
import { commandLine, type Options, type Step } from './options.js'
import { printView, withProgress } from './output.js'

export async function takeStep(step: Step, options: Options): Promise<number> {
  const { split, warnings } = await locateSplit(options)
  const view = await withProgress(`Working on the split of ${split.id}`, () => OPERATIONS[step](split))
  const later = { ...options, head: split.id }
  return printView(view, { json: options.json, warnings, command: (next) => commandLine(next, later) })
}
