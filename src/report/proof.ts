import { groupBy } from '../collections.js'
import { WAIT_MINUTES } from '../publish/proof/progress.js'
import { MOST_ROUNDS } from '../publish/proof/unasked.js'
import type { ProofView } from '../publish/view/types.js'
import type { SplitView } from '../publish/view/types.js'
import { series } from '../series.js'
import type { Voice } from './phrases.js'

type Cause<Is> = Extract<ProofView, { is: Is; because: string }>['because']

const UNPROVEN: Record<Cause<'unproven'>, string> = {
  'no-ci': `CI did not start within ${WAIT_MINUTES.start} minutes, or only some of it did`,
  'slow-ci': `CI did not end within ${WAIT_MINUTES.end} minutes`,
  token: 'what GITHUB_TOKEN pushes starts no workflow by itself',
  'red-base': 'what fails here fails on the base too',
  'red-original': 'what fails here has not passed on the original either',
  'not-the-cut': 'what fails here fails on a part with the whole change too, so no other cut would cure it',
}

const RED: Record<Cause<'red'>, string> = {
  people: 'a person has reviewed, pushed to, pinned or joined it',
  rounds: `${MOST_ROUNDS} mends have not cured it`,
  runs: 'the split has had all the runs of CI that it may start',
  'no-mend': 'no mend was found that keeps two parts, stays within the runs of CI and spares what people have touched',
  configuration: 'the configuration has changed since the split',
  token: 'what GITHUB_TOKEN pushes would start no workflow',
  prerequisite: 'it stands on a red part',
}

/** Why parts have gone to review without a pass, or stay red. Sentences. */
export function proofNotes({ parts }: SplitView, voice: Voice): string[] {
  const verdictOf = (proof: ProofView | undefined): string | undefined => {
    if (proof?.is === 'unproven') return `in review, but unproven: ${UNPROVEN[proof.because]}.`
    return proof?.is === 'red' ? `red, and not mended unasked: ${RED[proof.because]}.` : undefined
  }
  return [...groupBy(parts, ({ proof }) => verdictOf(proof))].flatMap(([verdict, own]) =>
    verdict ? `${series(own.map(({ name }) => voice.part(name)))} ${own.length > 1 ? 'are' : 'is'} ${verdict}` : [],
  )
}
