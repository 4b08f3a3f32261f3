import { isDeepStrictEqual } from 'node:util'
import { commentText } from './comment-text.js'
import { GROUPS, LATE_USE, NEW_PLACE, NEXT_REFACTOR, OLD_PLACE, STRAGGLER, type LateCaller } from './sample.js'
import { claim, heading, quote, say, table, wrapped } from './screen.js'
import type { Stage } from './stage.js'

export async function tellStory(stage: Stage): Promise<void> {
  for (const scene of [split, newCode, stubs, groups, deprecate, port, removeStubs, restore, landing])
    await scene(stage)
}

async function split(stage: Stage): Promise<void> {
  const { github, original } = stage
  heading(`#${original.number} ${original.title}`)
  say(`It changes ${github.changedFiles(original.number).length} files of three teams, and can only land all at once.`)
  await stage.command('/split')
  const last = stage.part('remove-stubs')
  await stage.runCi()
  const runs = await Promise.all(stage.parts().map(async (pull) => ({ pull, run: await stage.test(pull.head) })))
  const short = (branch: string): string => branch.replace(stage.branchOf(''), '')
  table([
    ['Pull request', 'Targets', 'node --test'],
    ...runs.map(({ pull, run }) => [
      `#${pull.number} ${pull.title}`,
      short(pull.base),
      run.passed ? `${run.tests} pass` : 'fails',
    ]),
  ])
  const failed = runs.find(({ run }) => !run.passed)
  claim(`The shop's tests pass on all ${runs.length} branches`, !failed, failed?.run.output)
  claim(
    "Together the parts give exactly the original's tree",
    github.treeOf(last.head) === github.treeOf(original.head),
  )
  say('One comment on the original is the dashboard:')
  quote(stage.dashboard())
}

async function newCode(stage: Stage): Promise<void> {
  const { github } = stage
  heading('1. The new code comes first')
  const { head, number } = stage.part('foundation')
  say('The commits of foundation:')
  quote(github.git('log', '--reverse', '--format=%s', `main..${head}`).split('\n'))
  const isCaller = (path: string): boolean => GROUPS.some((group) => path.startsWith(`src/${group}/`))
  const files = github.changedFiles(number)
  claim(`It adds ${NEW_PLACE}, and changes no caller`, files.includes(NEW_PLACE) && !files.some(isCaller))
}

async function stubs(stage: Stage): Promise<void> {
  heading('2. Stubs keep the old names working')
  const { head } = stage.part('foundation')
  for (const path of [OLD_PLACE, 'src/tax.js']) {
    const added = stage.github.git('diff', `main...${head}`, '--', path).match(/(?<=^\+)(?!\+\+).+/gm) ?? []
    say(`In ${path}:`)
    quote(added)
  }
  await stage.land('foundation')
}

async function groups(stage: Stage): Promise<void> {
  heading('3. The callers follow, in any order')
  const isOnItsOwn = (group: string): boolean => {
    const { base, number } = stage.part(group)
    const files = stage.github.changedFiles(number)
    return base === 'main' && files.length > 0 && files.every((path) => path.startsWith(`src/${group}/`))
  }
  claim('After the squash, each group targets main and still shows only its own files', GROUPS.every(isOnItsOwn))
  await stage.land('search', 'rebase')
  await stage.land('admin', 'merge')
  await stage.land('billing')
  claim('remove-stubs is now ready', !stage.part('remove-stubs').draft)

  say(`But someone pushes ${STRAGGLER.path}, which imports from the old place. The dashboard says:`)
  await stage.pushToMain(STRAGGLER.files('old'))
  const news = stage.dashboard().filter((line) => line.startsWith('Next:') || line.includes(STRAGGLER.path))
  quote(news)
  claim(
    'The straggler is found, and remove-stubs is a draft again, with a failing check',
    news.join().includes(`${STRAGGLER.path}:1`) && stage.isBlocked('remove-stubs'),
  )
}

async function deprecate(stage: Stage): Promise<void> {
  heading('4. The stubs warn')
  await stage.command('/split deprecate')
  const warnings = warningsIn((await stage.land('deprecate')).output)
  quote(warnings.flatMap(wrapped))
  claim(
    'They print one warning, with the old place, the new place and the caller',
    warnings.length === 1 && [OLD_PLACE, NEW_PLACE, STRAGGLER.path].every((path) => warnings.join().includes(path)),
  )
}

async function port(stage: Stage): Promise<void> {
  heading('5. The straggler is ported')
  await stage.command('/split port')
  const { head } = stage.part('port')
  quote(stage.github.git('diff', `main...${head}`).match(/^[-+](?![-+]).*/gm) ?? [])
  const { output } = await stage.land('port')
  claim('The warning is gone', warningsIn(output).length === 0, output)
}

async function removeStubs(stage: Stage): Promise<void> {
  heading('6. The stubs go')
  await stage.land('remove-stubs')
  quote(commentText(stage.comments().at(-1) ?? ''))
  claimFinished(stage, [STRAGGLER])
}

async function restore(stage: Stage): Promise<void> {
  heading('7. A late use is flagged, and the stubs come back')
  say(`An old branch brings ${LATE_USE.path} to main. splitbot comments:`)
  await stage.pushToMain(LATE_USE.files('old'))
  const notices = stage
    .comments()
    .filter((body) => body.startsWith('<!-- splitbot:notice') && body.includes(LATE_USE.path))
  quote(notices.flatMap(commentText))
  claim(
    'The tests fail on main, and one notice names the new place',
    !(await stage.test('main')).passed && notices.length === 1 && notices.join().includes(NEW_PLACE),
  )
  await stage.command('/split restore')
  await stage.land('restore')
  await stage.command('/split port')
  await stage.land('port-2')
  await stage.land('remove-stubs-2')
  claimFinished(stage, [STRAGGLER, LATE_USE])
}

async function landing(first: Stage): Promise<void> {
  const { github } = first
  const title = 'Move the tax code to src/tax'
  github.push('taxes', NEXT_REFACTOR, { message: title })
  const stage = first.about(github.pull(github.open('taxes', { title })))
  heading(`#${stage.original.number} ${title}: one comment lands it all`)
  await stage.command('/split')
  await stage.command('/split land')
  await stage.runCi()
  say('Nothing is approved, so nothing lands yet:')
  quote(stage.dashboard())
  claim('main has not moved', !stage.parts().some(({ merged }) => merged))

  say('A reviewer approves each part, once. From here on nobody does anything, but for CI.')
  for (const { number } of stage.parts()) github.review(number)
  while (await stage.runCi());
  const history = github.git('rev-list', '--reverse', 'main').split('\n')
  const landed = history.flatMap((commit) => stage.parts().filter(({ mergeCommit }) => mergeCommit === commit))
  for (const { number, head, mergedBy, mergeCommit = '' } of landed) {
    const { passed, tests, output } = await stage.test(mergeCommit)
    const name = head.replace(stage.branchOf(''), '')
    claim(
      `splitbot merges #${number} ${name}, and ${tests} tests pass on main`,
      passed && mergedBy === github.bot,
      output,
    )
  }
  claim(
    `main is exactly the original, and #${stage.original.number} is closed`,
    github.treeOf('main') === github.treeOf('taxes') && stage.original.state === 'closed',
    stage.dashboard().join('\n'),
  )
}

function claimFinished({ github, original }: Stage, late: LateCaller[]): void {
  const expected = Object.assign(github.files(original.head), ...late.map(({ files }) => files('new')))
  claim(
    `main is exactly the original, plus ${late.map(({ path }) => path).join(' and ')}, ported`,
    isDeepStrictEqual(github.files('main'), expected),
  )
  claim(
    `#${original.number} is closed, and splitbot's branches are gone`,
    original.state === 'closed' && isDeepStrictEqual(github.branches(), ['main', original.head]),
  )
}

function warningsIn(output: string): string[] {
  return output.match(/DeprecationWarning.*/g) ?? []
}
