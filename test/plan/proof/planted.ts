// Random changes whose files share no word, with links between them that only a check can see.
import fc from 'fast-check'
import type { Files } from '../../support/files.js'

const FOLDERS = ['apple', 'brick', 'cedar', 'delta', 'ember', 'flint']

const link = fc.record({ first: fc.nat(), next: fc.nat(), isMutual: fc.boolean(), hasClue: fc.boolean() })

export const plantedChange = fc
  .record({
    sizes: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 3, maxLength: FOLDERS.length }),
    links: fc.array(link, { minLength: 1, maxLength: 3 }),
    /** The runs that fail whatever they are on, counted after those on the base and the head. */
    flakes: fc.oneof(fc.constant([] as number[]), fc.array(fc.nat(14), { minLength: 1, maxLength: 4 })),
    grouping: fc.constantFrom('named', 'directory', 'stack'),
  })
  .map(({ sizes, links, flakes, grouping }) => {
    const paths = sizes.flatMap((size, at) =>
      Array.from({ length: size }, (_, file) => `${FOLDERS[at]}/f${at}${file}.txt`),
    )
    const wordOf = (path: string) => `new${path.replace(/\W/g, '')}`
    const needs = links.flatMap(({ first, next, isMutual, hasClue }) => {
      const need = { first: paths[first % paths.length], next: paths[next % paths.length], hasClue }
      return isMutual ? [need, { ...need, first: need.next, next: need.first }] : [need]
    })
    const unmetIn = (files: Files) => {
      const has = (path: string) => files[path].startsWith('new')
      return needs.find(({ first, next }) => has(next) && !has(first))
    }
    const named = `groups:\n${sizes.map((_, at) => `  ${FOLDERS[at]}: ${FOLDERS[at]}/\n`).join('')}`
    return {
      base: Object.fromEntries(paths.map((path) => [path, `old${path.replace(/\W/g, '')}\n`])),
      head: Object.fromEntries(paths.map((path) => [path, `${wordOf(path)}\n`])),
      config: { named, directory: 'rest: directory\nmaxFiles: 3\n', stack: `${named}layout: stack\n` }[grouping],
      isFlaky: flakes.length > 0,
      works: (files: Files) => !unmetIn(files),
      /** A new check, whose runs start from none. */
      check: () => {
        let runs = -2
        return (files: Files) => {
          const [unmet, isFlake] = [unmetIn(files), flakes.includes(runs++)]
          const output = unmet?.hasClue ? `Error: cannot find ${wordOf(unmet.first)}` : 'Exit code 1'
          return { passed: !unmet && !isFlake, output }
        }
      },
    }
  })
