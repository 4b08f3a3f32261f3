import type { Changes, MergeMethod, Pull, StandIn } from '../test/stand-in/index.js'
import { commentText } from './comment-text.js'
import { dashboardOn, type App } from './installation.js'
import { runTests, type TestRun } from './sample-tests.js'
import { claim, FalseClaim, typed } from './screen.js'

const MERGED = { merge: 'a merge commit', squash: 'squash', rebase: 'rebase' }

/** What the people in the story do and see. Each action waits for the App to finish answering it. */
export class Stage {
  private readonly runs = new Map<string, Promise<TestRun>>()

  constructor(
    readonly github: StandIn,
    private readonly app: App,
    readonly original: Pull,
  ) {}

  /** The same scene, for another original. */
  about(original: Pull): Stage {
    return new Stage(this.github, this.app, original)
  }

  parts(): Pull[] {
    return this.github.pulls.filter(({ head }) => head.startsWith(this.branchOf('')))
  }

  part(name: string): Pull {
    const pull = this.github.pullFrom(this.branchOf(name))
    if (!pull) throw new FalseClaim(`There is no part ${name}. splitbot said:\n${this.comments().join('\n\n')}`)
    return pull
  }

  branchOf(name: string): string {
    return `split/${this.original.number}/${name}`
  }

  comments(): string[] {
    const all = this.github.comments(this.original.number)
    return all.filter(({ user }) => user === this.github.bot).map(({ body }) => body)
  }

  dashboard(): string[] {
    return commentText(dashboardOn(this.github, this.original.number))
  }

  /** Whether the part is a draft with a failing `splitbot` check. */
  isBlocked(name: string): boolean {
    const { draft, headSha } = this.part(name)
    return draft && this.github.checks(headSha).some((run) => run.name === 'splitbot' && run.conclusion === 'failure')
  }

  /** Runs the sample's tests, once for each tree. */
  test(branch: string): Promise<TestRun> {
    const tree = this.github.treeOf(branch)
    const run = this.runs.get(tree) ?? runTests(this.github.files(branch))
    this.runs.set(tree, run)
    return run
  }

  /** Plays CI: tests main and each open part, and reports each result as a check. False where all had one. */
  async runCi(): Promise<boolean> {
    const { github } = this
    await this.app.idle()
    const heads = this.parts().flatMap(({ state, headSha }) => (state === 'open' ? headSha : []))
    const untested = [github.tip('main')!, ...heads].filter(
      (id) => !github.checks(id).some(({ name }) => name === 'test'),
    )
    for (const commit of untested) github.reportCheck(commit, (await this.test(commit)).passed ? 'success' : 'failure')
    await this.app.idle()
    return untested.length > 0
  }

  async command(comment: string): Promise<void> {
    typed('The author', comment)
    this.github.comment(this.original.number, comment)
    await this.app.idle()
  }

  async pushToMain(changes: Changes): Promise<void> {
    this.github.push('main', changes, { by: 'maintainer' })
    await this.app.idle()
  }

  async land(name: string, method: MergeMethod = 'squash'): Promise<TestRun> {
    const pull = this.part(name)
    const onBranch = await this.test(pull.head)
    this.github.merge(pull.number, method)
    await this.app.idle()
    const onMain = await this.test('main')
    claim(
      `#${pull.number} ${name} lands by ${MERGED[method]}, and ${onMain.tests} tests pass on main`,
      pull.base === 'main' && onBranch.passed && onMain.passed,
      onBranch.passed ? onMain.output : onBranch.output,
    )
    return onMain
  }
}
