import { expect, test } from '@jest/globals'
import { reach } from '../../../src/collections.js'
import type { PlannedPart } from '../../../src/plan/index.js'
import { difference } from '../../plan/pieces/local-split.js'
import { plan, run } from '../../plan/planning.js'
import { describeWith } from '../../support/tools.js'
import { versionOf } from './sample.js'
import { PROFILE_SAMPLES } from './samples.js'

/** Each part as early as it can land, and as late. A missing link between two parts breaks one of those states. */
function extremeStates(parts: PlannedPart[]) {
  const needs = ({ name }: PlannedPart) => reach([name], (own) => parts.find((part) => part.name === own)!.after)
  const states = parts.flatMap((part) => [
    parts.filter(({ name }) => needs(part).has(name)),
    parts.filter((other) => !needs(other).has(part.name)),
  ])
  return [...new Map([parts, ...states].map((state) => [state.map(({ name }) => name).join(), state])).values()]
}

for (const [name, { tool, files, check, checksAll, divided }] of Object.entries(PROFILE_SAMPLES)) {
  describeWith(tool)(name, () => {
    test('files are divided, and every state builds', async () => {
      const [base, head] = [versionOf(files, '-'), versionOf(files, '+')]
      const split = await plan({ base, head: difference(base, head), config: 'maxLines: 1\nmaxParts: 100' })
      for (const path of divided)
        expect(split.parts.filter((part) => part.files.includes(path)).length).toBeGreaterThan(1)

      const states = await Promise.all(
        extremeStates(split.parts).map((parts) => split.filesAfter(parts.flatMap(({ commits }) => commits))),
      )
      const inFolders = states.flatMap((state, at) =>
        Object.entries(state).map(([path, text]) => [`${at}/${path}`, text]),
      )
      for (const state of checksAll ? [{ ...checksAll, ...Object.fromEntries(inFolders) }] : states) {
        const { passed, output } = run(check, state)
        expect(passed ? 'green' : `red: ${output}`).toBe('green')
      }
    })
  })
}
