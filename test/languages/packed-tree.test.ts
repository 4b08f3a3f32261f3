import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { type Node, Parser } from 'web-tree-sitter'
import { readGrammar } from '../../src/languages/kit/grammars.js'
import type { Syntax } from '../../src/languages/kit/syntax-tree.js'
import { loadGrammar } from '../../src/languages/kit/tree-sitter.js'

// A program that uses the library itself may have started it first.
await Parser.init()

const SAMPLES = {
  python:
    '# é😀\nimport a.b as c\n\n@d\nclass E(F):\n    def g(self, h=1):  # i\n        return f"{h!r}" + [j for j in k]\n',
  go: 'package a // é😀\n\nimport b "c"\n\nfunc (d *E) F(g ...int) { for i := range g { b.H(i /* j */, "k") } }\n',
  java: '/** é😀 */\nclass A<B> extends C { int d(E f) { return new G() { }.h("i"); } } // j\n',
  rust: '//! é😀\nuse a::{b, c as d};\n\nimpl<E> F for G<E> { fn h(&self) -> u8 { i!(1, "j") /* k */ } }\n',
}

function outlineOf({ type, field, start, end, children }: Syntax) {
  return { type, field, start, end, children: children.map(outlineOf) }
}

function publicOutlineOf(node: Node, field: string | null = null) {
  const children = node.children.flatMap((child, at) =>
    child.isNamed && !child.type.endsWith('comment') ? publicOutlineOf(child, node.fieldNameForChild(at)) : [],
  )
  return { type: node.type, field, start: node.parent ? node.startIndex : 0, end: node.endIndex, children }
}

test.each(Object.entries(SAMPLES))(
  "a %s tree is the one that the library's public interface shows",
  async (name, text) => {
    const parse = await loadGrammar(name, { leaves: /(?!)/ })
    const parser = new Parser().setLanguage(await readGrammar(name))
    for (const sample of [text, '', text.repeat(50), text.replace(')', '')]) {
      const { root, comments, errorAt } = parse(sample).unpack()
      const { rootNode } = parser.parse(sample)!
      expect(outlineOf(root)).toEqual(publicOutlineOf(rootNode))
      expect(errorAt !== undefined).toBe(rootNode.hasError)
      expect(comments.map(({ start }) => start)).toEqual(
        rootNode.descendantsOfType(['comment', 'line_comment', 'block_comment']).map(({ startIndex }) => startIndex),
      )
    }
  },
)

test('a leaf has nothing inside, noise is left out, and each node knows its parent and text', async () => {
  const parse = await loadGrammar('python', { leaves: /^argument_list$/, noise: /^integer$/ })
  const { root, nodesOf } = parse('a(b)\nc = 1\n').unpack()
  expect(nodesOf(['identifier', 'integer']).map(({ text, parent }) => [text, parent!.type])).toEqual([
    ['a', 'call'],
    ['c', 'assignment'],
  ])
  expect(root.parent).toBeUndefined()
})

test.each(Object.entries(SAMPLES))("a %s tree does not depend on the file's last version", async (name, text) => {
  const parse = await loadGrammar(name, { leaves: /(?!)/ })
  const [head, ...rest] = text.split(/(?<=\n)/)
  const block = fc.constantFrom(rest.join(''), rest.join('').replaceAll('h', 'longer'), '\n', ')\n')
  const edit = fc.record({ at: fc.nat(150), dropped: fc.nat(2), added: fc.array(block, { maxLength: 2 }) })
  const property = fc.property(
    fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 2, maxLength: 4 }),
    (versions) => {
      for (const edits of versions) {
        const blocks = Array(160).fill(rest.join('') + '\n'.repeat(50))
        for (const { at, dropped, added } of edits) blocks.splice(at, dropped, ...added)
        const version = head + blocks.join('')
        const [again, afresh] = [parse(version, 'file').unpack(), parse(version).unpack()]
        expect(JSON.stringify(outlineOf(again.root))).toBe(JSON.stringify(outlineOf(afresh.root)))
        expect([again.errorAt, again.comments]).toEqual([afresh.errorAt, afresh.comments])
      }
    },
  )
  fc.assert(property, { seed: 1, numRuns: 8 })
})
