import type { PartView } from '../publish/view/types.js'
import { code } from './markdown.js'
import type { Voice } from './phrases.js'

/** The voice of a comment. Each of these parts that has a pull request is a link to it. */
export function commentVoice(parts: readonly PartView[] = []): Voice {
  const pulls = new Map(parts.map(({ name, pull }) => [name, pull]))
  return {
    part: (name) => (pulls.get(name) ? `[${code(name)}](${pulls.get(name)?.url})` : code(name)),
    branch: code,
    command: (step) => `comment ${code(step === 'split' ? '/split' : `/split ${step}`)}`,
  }
}
