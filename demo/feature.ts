import { execFileSync } from 'node:child_process'
import { COMMITS } from './feature-sample.js'
import { SPLITBOT } from './installation.js'
import { claim, heading, quote, say } from './screen.js'
import type { Stage } from './stage.js'

export async function tellFeature(stage: Stage): Promise<void> {
  const { github, original } = stage
  heading(`#${original.number} ${original.title}`)
  say('A feature, with a refactor and a fix mixed in. Its commits:')
  quote(COMMITS.map(([message]) => message))
  say('`splitbot plan` shows how it would be cut:')
  const args = [SPLITBOT, 'plan', '-C', github.gitDir, '--head', original.head]
  const plan = execFileSync(process.execPath, args, { encoding: 'utf8' })
  quote(plan.split('\n\n').slice(0, 3).join('\n\n').split('\n'))

  await stage.command('/split')
  const changing = (path: string): number[] =>
    stage.parts().flatMap(({ number }) => (github.changedFiles(number).includes(path) ? number : []))
  claim(
    'The refactor and the feature change the same function, in two pull requests',
    changing('src/cart.js').length === 2,
  )
  claim(
    'The late tests and the answer to review are folded into the feature',
    changing('src/discounts.js').length === 1 &&
      changing('src/cart.test.js').join() === changing('src/discounts.js').join(),
  )
  for (const { head } of stage.parts()) await stage.land(head.replace(stage.branchOf(''), ''))
  claim(
    'main is exactly the original, which is closed',
    github.treeOf('main') === github.treeOf(original.head) && original.state === 'closed',
  )
}
