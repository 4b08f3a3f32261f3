import { expect, test } from '@jest/globals'
import { authorsOf, closedBy, commitMessage } from '../../src/publish/branches/messages.js'
import { styleOf } from '../../src/publish/branches/subject-style.js'

test('finds what a text closes, but not in code or a template comment', () => {
  const text = `Fixes #1, resolves: acme/shop#2 and CLOSED https://example.com/acme/site/issues/3. Fixes #1. See #4.
<!-- Fixes #5 --> \`fixes #6\` prefixes #7`
  expect(closedBy([text])).toEqual(['#1', 'acme/shop#2', 'acme/site#3'])
})

test('a message closes only what it is told to, and a file name cannot add a trailer', () => {
  const untested = ['fixes #8.js', 'a\n\nSigned-off-by: reviewer.js']
  const message = commitMessage('Fix #9', { untested, closes: ['#1'], authors: ['author <author@example.com>'] })
  expect(closedBy([message])).toEqual(['#1'])
  expect(message.match(/^[\w-]+: .*/gm)).toEqual(['Co-authored-by: author <author@example.com>'])
})

test('credits authors and co-authors once each, and not someone who only merged', () => {
  const commit = (name: string, message: string, parents = ['a']) => ({
    id: '',
    tree: '',
    parents,
    message,
    author: { name, email: `${name}@example.com`, date: '' },
  })
  const commits = [
    commit('author', 'One\n\nCo-Authored-By: reviewer <Reviewer@example.com>\n'),
    commit('reviewer', 'Two'),
    commit('maintainer', 'Merge', ['a', 'b']),
  ]
  expect(authorsOf(commits)).toEqual(['author <author@example.com>', 'reviewer <Reviewer@example.com>'])
})

test('on a host, a title or file name mentions nobody and does not skip CI', () => {
  const details = { untested: ['a [skip ci].js', 'packages/@acme/b.js'], closes: [], authors: ['A <a@example.com>'] }
  const message = commitMessage('Ask @reviewer', { ...details, isHosted: true })
  expect(message).not.toMatch(/@reviewer|\[skip ci\]/)
  expect(message).toContain('packages/@acme/b.js')
  expect(message.replaceAll('\u200b', '')).toBe(commitMessage('Ask @reviewer', details))
})

test.each([
  ['refactor(core)!: move money', 'refactor(core): port billing'],
  ['SHOP-481: Move money', 'SHOP-481: Port billing'],
  ['[SHOP-481] feat: move money', '[SHOP-481] feat: port billing'],
  ['SHOP-481 - Move money', 'SHOP-481 - Port billing'],
  ['SHOP-481 Move money', 'SHOP-481 Port billing'],
  ['WIP: move money', 'Port billing'],
  ['UTF-8 everywhere', 'Port billing'],
])('a subject follows the title %j', (title, subject) => {
  const details = {
    untested: [],
    closes: [],
    authors: [],
    style: styleOf(title, ['fix: typo', 'More', 'Yet more'], undefined),
  }
  expect(commitMessage('Port billing', details)).toBe(`${subject}\n`)
  expect(commitMessage('fix(billing): Mine', details)).toBe('fix(billing): Mine\n')
  expect(styleOf(title, ['fix: typo', 'More', 'Yet more'], '')).toBeUndefined()
})
