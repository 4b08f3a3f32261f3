import { callAt, isAssigned } from '../../languages/kit/calls.js'
import { lineEnd, lineStart } from '../../languages/spans.js'
import type { ChangedFile } from '../changes/change.js'
import type { Excerpt } from '../changes/tokens.js'
import { type ApiChange, calleeOf } from './api-change.js'
import { isSelectedIn } from './occurrences.js'

/** A line of a test that says what a double answers, or what it was asked. */
const DRIVES_DOUBLE = /\b(?:when|given|verify|\w*[Mm]ock\w*|spy\w*)\b/

/** Whether a selected member is merely used, and not replaced or watched as a test double's is. */
function isPlainUse({ isTest }: ChangedFile, { bridge }: ApiChange, excerpt: Excerpt, at: number): boolean {
  const { text, offsets } = excerpt
  const isMethod = bridge.kind === 'method'
  if (isAssigned(excerpt, at)) return !isMethod && !isTest
  const offset = offsets[at] ?? 0
  const isCalled = !isMethod || callAt(excerpt, at) !== undefined
  return !isTest || (isCalled && !DRIVES_DOUBLE.test(text.slice(lineStart(text, offset), lineEnd(text, offset))))
}

/** An excerpt's words with the new name for each old one that a bridge forwards, so that a port compares equal. */
export function portedWords(changes: readonly ApiChange[], file: ChangedFile, excerpt: Excerpt): string[] {
  const words = changes.length ? [...excerpt.words] : excerpt.words
  for (const change of changes) {
    const { bridge, declarers } = change
    const callee = calleeOf(bridge)
    const declares = declarers.some(({ old, next }) => old.path === file.path || next.path === file.path)
    for (let at = excerpt.words.indexOf(callee); at !== -1; at = excerpt.words.indexOf(callee, at + 1)) {
      if (bridge.parameters) {
        for (const index of bridge.keywords ? (callAt(excerpt, at)?.keywords ?? []) : []) {
          words[index] = new Map(bridge.keywords).get(words[index] ?? '') ?? words[index] ?? ''
        }
      } else if (isSelectedIn(file.path, excerpt, at)) {
        if (isPlainUse(file, change, excerpt, at)) words[at] = bridge.to
      } else if (declares && !excerpt.quoted[at]) words[at] = bridge.to
    }
  }
  return words
}
