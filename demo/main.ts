// A feature and then a move, split and landed by the real App against a stand-in for GitHub: npm run demo
import type { Changes } from '../test/stand-in/index.js'
import { CART, COMMITS } from './feature-sample.js'
import { tellFeature } from './feature.js'
import { installApp, startGitHub } from './installation.js'
import { REFACTOR, SHOP } from './sample.js'
import { FalseClaim, heading, say } from './screen.js'
import { Stage } from './stage.js'
import { tellStory } from './story.js'

const MOVE = 'Move the price and tax code to src/money'

interface Act {
  files: Changes
  branch: string
  title: string
  commits: [message: string, changes: Changes][]
  tell: (stage: Stage) => Promise<void>
}

/** Each act has a repository and an App of its own. */
async function play({ files, branch, title, commits, tell }: Act): Promise<void> {
  const github = await startGitHub({ files })
  for (const [message, changes] of commits) github.push(branch, changes, { message })
  const original = github.pull(github.open(branch, { title }))
  const app = await installApp(github)
  try {
    await tell(new Stage(github, app, original))
  } finally {
    await app.stop()
    await github.stop()
  }
}

heading('splitbot demo')
say('The real App, `splitbot serve`, works on two small shops. GitHub is a stand-in on loopback.')
say('Each ✓ is checked as it is printed.')

try {
  await play({ files: CART, branch: 'discounts', title: 'Add discount codes', commits: COMMITS, tell: tellFeature })
  await play({ files: SHOP, branch: 'refactor', title: MOVE, commits: [[MOVE, REFACTOR]], tell: tellStory })
  heading('Next')
  say('To see how a branch of your own would be split: node dist/cli/main.js plan -C <repository>')
} catch (error) {
  if (!(error instanceof FalseClaim)) throw error
  console.error(`\n${error.message}`)
  process.exitCode = 1
}
