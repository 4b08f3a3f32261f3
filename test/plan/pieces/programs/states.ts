import type { Files } from '../../../support/files.js'
import { run } from '../../planning.js'

/** Runs one command over all states, each in a folder of its name. Gives its output if it fails. */
export function runOver(states: Record<string, Files>, command: string, beside: Files = {}) {
  const inFolders = Object.entries(states).flatMap(([name, files]) =>
    Object.entries(files).map(([path, text]) => [`${name}/${path}`, text]),
  )
  const { passed, output } = run(command, { ...Object.fromEntries(inFolders), ...beside })
  return passed ? '' : output || 'failed'
}

/** For languages whose compiler does not say so: each name that `binding` finds, and that its file has only once. */
export function unusedIn(states: Record<string, Files>, binding: RegExp) {
  const complaints = Object.entries(states).flatMap(([state, files]) =>
    Object.entries(files).flatMap(([path, text]) =>
      [...text.matchAll(binding)]
        .flatMap((match) => match.slice(1).join(' ').match(/\w+/g) ?? [])
        .filter((name) => text.split(new RegExp(`\\b${name}\\b`)).length === 2)
        .map((name) => `${state}/${path}: ${name} is unused\n`),
    ),
  )
  return complaints.join('')
}
