import { Refusal } from '../../refusal.js'
import type { Commit, NewCommit, Oid } from '../objects.js'
import { formatPerson, parseCommit, serialiseCommit } from './commit-format.js'
import { Git } from './git.js'
import type { PendingObjects } from './pack.js'

interface Settings {
  author: string
  committer: string
  signs: boolean
}

/** Makes commits as `git commit` would: under the user's name, and signed where `commit.gpgsign` is set. */
export class CommitWriter {
  private readonly git: Git
  private readonly pending: PendingObjects
  private settings: Promise<Settings> | undefined
  /** One signature at a time, since each may ask for a passphrase. After a failure, none is asked for again. */
  private lastSigned: Promise<unknown> = Promise.resolve()

  constructor(git: Git, pending: PendingObjects) {
    this.git = git
    this.pending = pending
  }

  async write(commit: NewCommit): Promise<Commit> {
    const settings = await (this.settings ??= this.readSettings())
    const bytes = serialiseCommit(commit, settings)
    if (!settings.signs) return parseCommit(this.pending.add({ type: 'commit', bytes }), bytes)
    const signed = this.lastSigned.then(() => this.sign(commit, settings, bytes.subarray(bytes.indexOf('\n\n') + 2)))
    this.lastSigned = signed
    return parseCommit(await signed, bytes)
  }

  /** Git signs, as only it knows every setting for the key and the program. */
  private async sign({ tree, parents, author }: NewCommit, settings: Settings, message: Buffer): Promise<Oid> {
    await this.pending.store()
    const git = new Git(this.git.directory, {
      ...this.git.environment,
      ...variablesFor('AUTHOR', author ? formatPerson(author) : settings.author),
      ...variablesFor('COMMITTER', settings.committer),
    })
    const args = ['-c', 'i18n.commitEncoding=UTF-8', 'commit-tree', '-S', ...parents.flatMap((id) => ['-p', id]), tree]
    const { status, output, errors } = await git.attempt(args, message)
    if (status === 0) return output
    throw new Refusal(
      `Git could not sign a commit, as commit.gpgsign asks: ${errors.trim()}`,
      'Check that `git commit -S` works here, or turn commit.gpgsign off. Then run the command again.',
    )
  }

  private async readSettings(): Promise<Settings> {
    const [author, committer, signs] = await Promise.all([
      this.readIdentity('GIT_AUTHOR_IDENT'),
      this.readIdentity('GIT_COMMITTER_IDENT'),
      this.git.lookUp(['config', '--type=bool', '--get', 'commit.gpgsign']),
    ])
    return { author, committer, signs: signs === 'true' }
  }

  private async readIdentity(variable: string): Promise<string> {
    const { status, output } = await this.git.attempt(['var', variable])
    if (status === 0) return output
    return formatPerson({ name: 'splitbot', email: 'splitbot@localhost', date: new Date().toISOString() })
  }
}

function variablesFor(role: 'AUTHOR' | 'COMMITTER', identity: string): Record<string, string> {
  const [, name = '', email = '', date = ''] = /^(.*?) ?<(.*)> (.*)$/.exec(identity) ?? []
  return { [`GIT_${role}_NAME`]: name, [`GIT_${role}_EMAIL`]: email, [`GIT_${role}_DATE`]: `@${date}` }
}
