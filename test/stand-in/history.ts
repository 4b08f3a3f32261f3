import type { ObjectStore } from './object-store.js'

export interface Signature {
  name: string
  email: string
  /** ISO 8601. Left out, it is now. */
  date?: string
}

export interface NewCommit {
  tree: string
  parents: string[]
  message: string
  author: Signature
  committer?: Signature
}

export const GITHUB: Signature = { name: 'GitHub', email: 'noreply@github.com' }
const STATUSES = { A: 'added', D: 'removed', M: 'modified', R: 'renamed', T: 'changed' }

export const timestamp = (time = Date.now()) => new Date(time).toISOString().replace(/\.\d+Z$/, 'Z')

/** Commits and the questions that git answers about them. Arguments are object ids, so answers never go stale. */
export class History {
  /** The commits that GitHub would show as verified. */
  readonly signed = new Set<string>()
  private store: ObjectStore
  private answers = new Map<string, { ok: boolean; text: string }>()
  private lastSecond = 0

  constructor(store: ObjectStore) {
    this.store = store
  }

  read(id: string) {
    const text = this.store.read(id).toString()
    const end = text.indexOf('\n\n')
    const lines = text.slice(0, end).split('\n')
    const values = (key: string) =>
      lines.filter((line) => line.startsWith(`${key} `)).map((line) => line.slice(key.length + 1))
    const signature = (key: string) => {
      const [, name, email, seconds] = /^(.*?) ?<(.*)> (-?\d+)/.exec(values(key)[0])!
      return { name, email, date: timestamp(Number(seconds) * 1000) }
    }
    return {
      id,
      tree: values('tree')[0],
      parents: values('parent'),
      author: signature('author'),
      committer: signature('committer'),
      message: text.slice(end + 2).replace(/\n+$/, ''),
    }
  }

  write({ tree, parents, message, author, committer = author }: NewCommit) {
    // No two commits share a second, so repeating a call gives another id, as it does on GitHub a moment later.
    this.lastSecond = Math.max(this.lastSecond + 1, Math.floor(Date.now() / 1000))
    const line = ({ name, email, date }: Signature) => {
      const offset = /[+-]\d\d:\d\d$/.exec(date ?? '')?.[0].replace(':', '') ?? '+0000'
      return `${name} <${email}> ${date ? Math.floor(Date.parse(date) / 1000) : this.lastSecond} ${offset}`
    }
    const head = [`tree ${tree}`, ...parents.map((id) => `parent ${id}`)]
    head.push(`author ${line(author)}`, `committer ${line(committer)}`)
    const id = this.store.write('commit', Buffer.from(`${head.join('\n')}\n\n${message}`))
    if (committer === GITHUB) this.signed.add(id)
    return id
  }

  mergeBase(a: string, b: string) {
    if (a === b || this.read(b).parents.includes(a)) return a
    if (this.read(a).parents.includes(b)) return b
    return this.ask('merge-base', ...[a, b].sort()).text.trim() || undefined
  }

  contains(tip: string, commit: string) {
    return this.mergeBase(tip, commit) === commit
  }

  /** What `head` has and `base` lacks, oldest first. */
  between(base: string | undefined, head: string) {
    if (base && this.read(head).parents.join() === base) return [head]
    const range = base ? `${base}..${head}` : head
    const ids = this.ask('rev-list', '--reverse', '--topo-order', range).text.split('\n').filter(Boolean)
    this.store.preload(ids)
    return ids
  }

  /** The merged tree, or nothing on a conflict. */
  merge(ours: string, theirs: string) {
    if (this.contains(theirs, ours)) return this.read(theirs).tree
    const { ok, text } = this.ask('merge-tree', '--write-tree', ours, theirs)
    return ok ? text.slice(0, 40) : undefined
  }

  /** Makes the change from one tree to another on a third. Nothing on a conflict. */
  apply(from: string, to: string, onto: string) {
    if (from === onto) return to
    // Before 2.40, git merge-tree cannot be told the base, so it is given a history that has that base.
    const scratch = (tree: string, parents: string[]) => this.write({ tree, parents, message: '', author: GITHUB })
    const base = scratch(from, [])
    return this.merge(scratch(onto, [base]), scratch(to, [base]))
  }

  /** Replays commits, dropping merges and those that become empty. Nothing on a conflict. */
  rebase(ids: string[], onto: string) {
    let tip = onto
    for (const commit of ids.map((id) => this.read(id)).filter(({ parents }) => parents.length === 1)) {
      const tipTree = this.read(tip).tree
      const tree = this.apply(this.read(commit.parents[0]).tree, commit.tree, tipTree)
      if (!tree) return undefined
      if (tree !== tipTree) tip = this.write({ ...commit, tree, parents: [tip], committer: { ...GITHUB } })
    }
    return tip
  }

  diff(from: string, to: string) {
    const fields = this.ask('diff-tree', '--no-commit-id', '-r', '-M', '-z', '--raw', '--numstat', from, to).text.split(
      '\0',
    )
    const files = []
    let at = 0
    while (fields[at].startsWith(':')) {
      const [, , before, after, [letter]] = fields[at++].split(' ')
      const previous_filename = letter === 'R' ? fields[at++] : undefined
      const status = STATUSES[letter as keyof typeof STATUSES]
      files.push({ sha: letter === 'D' ? before : after, filename: fields[at++], previous_filename, status })
    }
    return files.map((file) => {
      const [additions, deletions] = fields[at].split('\t', 2).map((count) => Number(count) || 0)
      at += file.previous_filename ? 3 : 1
      return { ...file, additions, deletions, changes: additions + deletions }
    })
  }

  /** `diff`, with the hunks of each file that is text and not too large. */
  diffWithPatches(from: string, to: string) {
    const sections = this.ask('diff-tree', '--no-commit-id', '-r', '-M', '-p', from, to).text.split(/^diff --git /m)
    let at = 1
    return this.diff(from, to).map((file) => {
      const section = sections[at]
      // Git prints a change of type as a deletion and an addition.
      at += file.status === 'changed' ? 2 : 1
      const start = section.indexOf('\n@@ ')
      return { ...file, patch: start < 0 || file.changes > 3000 ? undefined : section.slice(start + 1, -1) }
    })
  }

  private ask(...args: string[]) {
    const key = args.join(' ')
    if (!this.answers.has(key)) {
      const { status, stdout } = this.store.tryGit(args)
      this.answers.set(key, { ok: status === 0, text: stdout.toString() })
    }
    return this.answers.get(key)!
  }
}
