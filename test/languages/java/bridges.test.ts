import { expect, test } from '@jest/globals'
import { describeWith } from '../../support/tools.js'
import { type Classes, compiledSplit } from './compiler.js'
import { type } from './support.js'

/** Splits a change to some classes, with two callers that go from one statement to another. */
async function splitWith(base: Classes, head: Classes, old: string, next: string) {
  const callers = (body: string) =>
    Object.fromEntries(
      ['One', 'Two'].map((name) => [`a.${name}`, type(`class ${name}`, `void run(Box box) {\n    ${body}\n}`)]),
    )
  const split = await compiledSplit({ ...base, ...callers(old) }, { ...head, ...callers(next) }, 'maxFiles: 1')
  return { isBridged: split.stubs.length > 0, notes: split.parts.flatMap(({ notes }) => notes).join('\n') }
}

const renamed = (classes: Record<string, string>) =>
  Object.fromEntries(Object.entries(classes).map(([name, code]) => [name, code.replaceAll('put', 'add')]))
const box = (...members: string[]) => ({ 'a.Box': type('class Box', ...members) })

describeWith('javac')('a Java bridge', () => {
  test.each<[string, Record<string, string>, string]>([
    [
      'each overload',
      box('void put() {}', '<T> T put(T it) throws Error {\n    return it;\n}'),
      'box.put(); box.put(1);',
    ],
    [
      'a static method',
      box('static void put(int first, int second) {\n    System.out.println(first + second);\n}'),
      'Box.put(1, 2);',
    ],
    [
      'a class that has the method from two interfaces',
      {
        'a.Left': type('interface Left', 'void put();'),
        'a.Right': type('interface Right', 'void put();'),
        'a.Box': type('class Box implements Left, Right', '@Override\npublic void put() {}'),
      },
      'box.put(); Left left = () -> {}; left.put();',
    ],
  ])('forwards the old name of %s', async (_, base, call) => {
    expect((await splitWith(base, renamed(base), call, call.replaceAll('put', 'add'))).isBridged).toBe(true)
  })

  test('keeps an old constructor', async () => {
    const [base, head] = [
      box('final int n;', 'Box() {\n    n = 1;\n}'),
      box('final int n;', 'Box(int n) {\n    this.n = n;\n}'),
    ]
    expect((await splitWith(base, head, 'new Box();', 'new Box(1);')).isBridged).toBe(true)
  })

  test.each<[string, Classes, Classes, string, string]>([
    ['Java cannot alias a field', box('int put;'), box('int add;'), 'int n = box.put;', 'int n = box.add;'],
    [
      'its old body needs limit as it was',
      box('int limit;', 'int put() {\n    return limit;\n}'),
      box('int put(int limit) {\n    return limit;\n}'),
      'box.put();',
      'box.put(1);',
    ],
    [
      'its old body needs the fields of its class',
      box('Box() {}'),
      box('final int n;', 'Box(int n) {\n    this.n = n;\n}'),
      'new Box();',
      'new Box(1);',
    ],
  ])('is refused where %s', async (reason, ...change) => {
    expect(await splitWith(...change)).toEqual({ isBridged: false, notes: expect.stringContaining(reason) })
  })
})
