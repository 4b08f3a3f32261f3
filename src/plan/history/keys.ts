import type { Commit } from '../../git/objects.js'
import { subjectOf } from './messages.js'

const timeOf = ({ author }: Commit): string => String(Date.parse(author.date) / 1000)

/** Names a commit by what a rebase keeps: the time at which it was written, and its subject. */
export function keyOf(commit: Commit): string {
  return `${timeOf(commit)} ${subjectOf(commit)}`
}

/** The index of the commit that a key names. Rewording keeps the time, and committing afresh the subject. */
export function findByKey(commits: readonly Commit[], key: string | undefined): number | undefined {
  const [, time, subject] = /^(\S+) (.*)/s.exec(key ?? '') ?? []
  const sameSubject = commits.filter((commit) => subjectOf(commit) === subject)
  const sameTime = commits.filter((commit) => timeOf(commit) === time)
  const found =
    sameSubject.find((commit) => sameTime.includes(commit)) ??
    sameSubject[0] ??
    (sameTime.length === 1 ? sameTime[0] : undefined)
  return found && commits.indexOf(found)
}
