import { expect, test } from '@jest/globals'
import { LANGUAGES } from '../../src/languages/index.js'
import { tokenise } from '../../src/languages/kit/tokens.js'
import { python } from '../../src/languages/python/index.js'

test.each(LANGUAGES.map(({ name, lexicon }) => [name, lexicon] as const))(
  'a byte-order mark is no token in %s',
  (_, lexicon) => {
    const code = 'one = 1\nif one:\n    two = 2\n'
    expect(tokenise(lexicon, `\ufeff${code}`).words).toEqual(tokenise(lexicon, code).words)
  },
)

test('a line that starts with a no-break space has a depth', () => {
  expect(tokenise(python.lexicon, '\u00a0a\nb\n').words).toEqual(['\n1', '\u00a0a', '\n1', 'b'])
})
