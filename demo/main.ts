// One split from start to finish, by the real App against a stand-in for GitHub: npm run demo
import { installApp, startGitHub } from './installation.js'
import { REFACTOR, SHOP } from './sample.js'
import { FalseClaim, heading, say } from './screen.js'
import { Stage } from './stage.js'
import { tellStory } from './story.js'

const TITLE = 'Move the price and tax code to src/money'

heading('splitbot demo')
say('The real App, `splitbot serve`, works on a small shop. GitHub is a stand-in on loopback.')
say('Each ✓ is checked as it is printed.')

const github = await startGitHub({ files: SHOP })
github.push('refactor', REFACTOR, { message: TITLE })
const original = github.pull(github.open('refactor', { title: TITLE }))
const app = await installApp(github)
try {
  await tellStory(new Stage(github, app, original))
  heading('Next')
  say('To see how a branch of your own would be split: node dist/cli/main.js plan -C <repository>')
} catch (error) {
  if (!(error instanceof FalseClaim)) throw error
  console.error(`\n${error.message}`)
  process.exitCode = 1
} finally {
  await app.stop()
  await github.stop()
}
