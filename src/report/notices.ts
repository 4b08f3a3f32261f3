import type { Gate, Notice } from '../publish/wording.js'
import { series } from '../series.js'
import { partReference } from './description.js'
import { pauseNote } from './landing.js'
import { blocks, bullets, code, fitted, lineLink, section, text } from './markdown.js'
import { commentVoice } from './voice.js'
import { count } from './words.js'

/** The text of the check that keeps a part from landing early. */
export function check({ waitsFor, stragglers }: Gate): { title: string; summary: string } {
  const reasons = [
    ...(waitsFor.length > 0 ? [count(waitsFor.length, 'part')] : []),
    ...(stragglers.length > 0 ? [count(stragglers.length, 'straggler')] : []),
  ]
  if (reasons.length === 0) return { title: 'Ready to land', summary: 'Nothing has to land before this part.' }
  const summary = fitted((most) =>
    blocks(
      section(
        'These must land first',
        bullets(waitsFor, most, ({ name, pull }) => partReference(name, pull)),
      ),
      section(
        'These still use the old place',
        bullets(stragglers, most, ({ path, line, uses }) => `${code(`${path}:${line}`)} uses ${code(uses)}`),
      ),
      stragglers.length > 0 && 'Comment `/split port` on the original to port them.',
    ),
  )
  return { title: `Waiting for ${series(reasons)}`, summary }
}

export function notice(event: Notice, repositoryUrl: string): string {
  return fitted((most) => {
    switch (event.about) {
      case 'conflict':
        return blocks(
          `The branch of ${code(event.part)} could not be brought up to date with ${code(event.target)}. Nothing was overwritten. These paths conflict:`,
          bullets(event.paths, most, code),
          `Rebase ${code(event.branch)} onto ${code(event.target)}, resolve the conflicts and push. The pull request is then retargeted for you, if it needs to be.`,
        )
      case 'old-place':
        return blocks(
          `${event.source === 'push' ? 'A push' : 'This pull request'} uses code that #${event.original} moved. The old place is gone.`,
          bullets(event.uses, most, (use) => {
            const now = use.now === undefined ? '' : `, which is now ${code(use.now)}`
            return `${lineLink(repositoryUrl, event.commit, use)} uses ${code(use.uses)}${now}`
          }),
          `Use the new place, or comment \`/split restore\` on #${event.original} to bring the stubs back.`,
        )
      case 'finished':
        if (event.leftOver.length === 0) {
          const unclosed = series(event.unclosed ?? [], most * 20)
          const stillOpen = series(event.stillOpen ?? [], most * 20)
          return blocks(
            'Every part has landed and nothing is left over, so this pull request can close.',
            unclosed &&
              `The last parts landed together, so none of them closed what this one would: ${unclosed}. That is left to you.`,
            stillOpen &&
              `The last part should have closed ${stillOpen}, which may still be open. A merge closes an issue only if whoever merges may do so: splitbot needs the permission \`issues: write\` in the issue's repository. Please close it yourself.`,
          )
        }
        return blocks(
          'Every part has landed, but the changes to these paths are left over:',
          bullets(event.leftOver, most, code),
          'Comment `/split` to open a part for them, or close this pull request if they are not needed.',
        )
      case 'paused':
        return `⏸️ ${pauseNote(event.pause, commentVoice())}`
      case 'reminder':
        return `${series(event.reviewers.map(mention), 15)}: this part waits for no other, only for a review. This is the one reminder.`
      case 'mended':
        return blocks(
          'The parts have been rearranged. Later plans keep to this.',
          bullets(event.told, most, text),
          'If CI still fails, comment `/split mend` again, or `/split join` with the parts that belong together.',
        )
      case 'rate-limit':
        return `> ⏳ Waiting for GitHub's rate limit. The work goes on by itself at ${event.until.slice(0, 19).replace('T', ' ')} UTC.`
      case 'rate-limit-over':
        return "The wait for GitHub's rate limit is over."
    }
  })
}

function mention(reviewer: string): string {
  return /^[\w-]+(\/[\w.-]+)?$/.test(reviewer) ? `@${reviewer}` : code(reviewer)
}
