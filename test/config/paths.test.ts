import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { execFileSync, spawnSync } from 'node:child_process'
import { cleanPattern, exactPattern, pathMatcher, unmatchedPatterns } from '../../src/config/paths.js'
import { scratchFolder } from '../support/files.js'

const PATHS = ['a.js', 'A.js', 'src/a.js', 'src/b.ts', 'src/x/a.js', 'lib/src/c.js', 'lib/x', 'x/y/z/b.ts', 'srcs/a.js']

test.each('a.js /a.js src src/ /src src/** src/* *.js src/*.js **/x x/ src/**/a.js ?.ts [ab].js /** lib/x/'.split(' '))(
  '%s matches what git matches',
  (pattern) => {
    const cwd = scratchFolder({ '.gitignore': pattern })
    execFileSync('git', ['init', '-q'], { cwd })
    const { stdout } = spawnSync('git', ['-c', 'core.ignoreCase=false', 'check-ignore', ...PATHS], { cwd })
    const expected = stdout.toString().split('\n').filter(Boolean)
    expect(PATHS.filter(pathMatcher([pattern]))).toEqual(expected)
    expect(unmatchedPatterns([pattern], PATHS)).toEqual(expected.length > 0 ? [] : [pattern])
  },
)

test('a path that looks like a pattern matches itself', () => {
  const matches = pathMatcher(['app/[id]/page.tsx', 'app/[...slug]/', '#notes'])
  expect(['app/[id]/page.tsx', 'app/[...slug]/a.ts', '#notes', 'app/page.tsx'].map(matches)).toEqual([
    true,
    true,
    true,
    false,
  ])
})

test('accents match however they are composed', () => {
  expect(pathMatcher(['café/*.ts'])('cafe\u0301/a.ts')).toBe(true)
  expect(pathMatcher(['cafe\u0301/'])('café/a.ts')).toBe(true)
})

test('! takes files out again', () => {
  expect(PATHS.filter(pathMatcher(['/src/', '!*.js', 'src/x/']))).toEqual(['src/b.ts', 'src/x/a.js'])
})

test('an exact pattern matches its path and no namesake, whatever the name', () => {
  const name = fc.string({ unit: fc.constantFrom(...'a*?[]\\!# é\n-'.split('')), minLength: 1, maxLength: 4 })
  const path = fc.array(name, { minLength: 1, maxLength: 2 }).map((names) => names.join('/'))
  const check = (own) => {
    const matches = pathMatcher([cleanPattern(exactPattern(own))])
    expect([matches(own), matches(`other/${own}`)]).toEqual([true, false])
  }
  fc.assert(fc.property(path, check), { seed: 1, numRuns: 1000 })
})
