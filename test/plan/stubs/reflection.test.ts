import { describe, expect, test } from '@jest/globals'
import { JAVA, JAVAC, type } from '../../languages/java/support.js'
import { describeWith } from '../../support/tools.js'
import { caller, ESM, LOAD_ALL } from '../planning.js'
import { callers, split, type Swap, TSC, tsconfig } from './scenarios.js'

const bridgesOf = ({ stubs }: Awaited<ReturnType<typeof split>>) => stubs.flatMap(({ bridges = [] }) => bridges)

describeWith('python3')('Python', () => {
  const check = 'for file in */use.py check.py; do PYTHONPATH=. python3 $file || exit 1; done'
  const using = (call: string) => callers('use.py', () => `import asyncio\nfrom store import Store\n\nassert ${call}\n`)
  const asking = (question: string) => `import inspect\nfrom store import Store\n\nassert inspect.${question}\n`

  test.each([
    ['keyword', 'key', 'sku', 'key=1', 'sku=1'],
    ['parameter', 'key', 'key, shelf', '1', '1, 2'],
  ])('an async method with a changed %s is bridged, and stays async', async (_, old, next, oldCall, newCall) => {
    const result = await split((swap) => ({
      'store.py': `class Store:\n    async def take(self, ${swap(old, next)}):\n        return 7\n`,
      'check.py': asking('iscoroutinefunction(Store.take)'),
      ...using(`asyncio.run(Store().take(${swap(oldCall, newCall)})) == 7`),
    }))
    expect(bridgesOf(result)).toHaveLength(1)
    await result.expectGreen(check)
  })

  test.each([
    ['def', 'isgeneratorfunction'],
    ['async def', 'isasyncgenfunction'],
  ])('a generator made with %s stays one', async (keyword, question) => {
    const result = await split((swap) => ({
      'store.py': `class Store:\n    ${keyword} walk(self, ${swap('key', 'sku')}):\n        yield 7\n`,
      'check.py': asking(`${question}(Store.walk)`),
      ...using(`Store().walk(${swap('key', 'sku')}=1)`),
    }))
    await result.expectGreen(check)
  })

  const mailer = (swap: Swap) => ({
    'store.py': `class Store:\n    def take(self, key${swap('', ', shelf')}):\n        return 7\n`,
    ...callers(
      'use.py',
      () => `from store import Store\n\n\ndef run(store: Store):\n    store.take(1${swap('', ', 2')})\n`,
    ),
  })

  test.each([
    ['create_autospec', 'from store import Store\n\nrun(mock.create_autospec(Store, instance=True))\n'],
    ['autospec=True', 'with mock.patch("store.Store", autospec=True) as fake:\n    run(fake())\n'],
  ])('a fake made with %s takes every caller', async (_, code) => {
    const result = await split((swap) => ({
      ...mailer(swap),
      'check.py': `from unittest import mock\n\nfrom a.use import run\n${code}`,
    }))
    await result.expectGreen(check)
  })

  const renamed = (swap: Swap) => ({
    'store.py': `class Store:\n    def ${swap('take', 'fetch')}(self):\n        return 7\n`,
    'menu.py': 'def commands(thing):\n    return [name for name in dir(thing) if name[0] != "_"]\n',
    ...using(`Store().${swap('take', 'fetch')}() == 7`),
  })

  test('a class whose members are listed has one name for each, even if it comes from a factory', async () => {
    const result = await split((swap) => ({
      ...renamed(swap),
      'factory.py': 'from store import Store\n\n\ndef make():\n    return Store()\n',
      'check.py': 'from factory import make\nfrom menu import commands\n\nassert len(commands(make())) == 1\n',
    }))
    expect(result.parts.flatMap(({ notes }) => notes).join()).toContain('menu.py')
    await result.expectGreen(check)
  })

  test('reflection that never meets the class stops no bridge', async () => {
    expect(bridgesOf(await split(renamed))).toHaveLength(1)
  })

  test.each([
    ['another file', '', 'import rules\n\nassert len([name for name in dir(rules) if name[0] != "_"]) == 1\n'],
    [
      'its own code',
      '\n\ndef count():\n    return len([name for name, _ in globals().items() if name[0] != "_"])\n',
      'import rules\n\nassert rules.count() == 2\n',
    ],
  ])('a module that %s lists has one name for each function', async (_, own, code) => {
    const body = '(line):\n    return len(line.strip().split(" ")) < 80\n'
    const result = await split((swap) => ({
      'rules.py': `def ${swap('short', 'brief')}${body}${own}`,
      'check.py': code,
      ...callers(
        'use.py',
        () => `from rules import ${swap('short', 'brief')}\n\nassert ${swap('short', 'brief')}("")\n`,
      ),
    }))
    await result.expectGreen(check)
  })
})

describe('JavaScript and TypeScript', () => {
  test.each([
    [
      'a class',
      'class Cart {\n  NAME() {\n    return 3\n  }\n}\nexport const cart = new Cart()',
      'Object.getOwnPropertyNames(Object.getPrototypeOf(cart)).length === 2',
    ],
    ['an object', 'const cart = {\n  NAME() {\n    return 3\n  },\n}', 'Object.keys(cart).length === 1'],
  ])('%s whose members are listed has one name for each', async (_, code, truth) => {
    const result = await split((swap) => ({
      ...ESM,
      'cart.js': `export ${code.replace('NAME', swap('total', 'sum'))}\n`,
      'check.js': caller('cart', './cart.js', truth),
      ...callers('use.js', () => caller('cart', '../cart.js', `cart.${swap('total', 'sum')}() === 3`)),
    }))
    await result.expectGreen(LOAD_ALL)
  })

  test('a type whose keys are listed has one name for each', async () => {
    const result = await split((swap) => ({
      'tsconfig.json': tsconfig(),
      'cart.ts': `export class Cart {\n  ${swap('total', 'sum')}(): number {\n    return 3\n  }\n}\n`,
      'labels.ts': `import type { Cart } from './cart'\n\nexport const labels: Record<keyof Cart, string> = { ${swap('total', 'sum')}: 'Due' }\n`,
      ...callers(
        'use.ts',
        () => `import { Cart } from '../cart'\n\nexport const due = new Cart().${swap('total', 'sum')}()\n`,
      ),
    }))
    await result.expectGreen(TSC)
  })

  test('toJSON does not outlive its rename', async () => {
    const result = await split((swap) => ({
      ...ESM,
      'cart.js': `export class Cart {\n  ${swap('toJSON', 'summary')}() {\n    return 3\n  }\n}\n`,
      ...callers('use.js', () => caller('Cart', '../cart.js', `new Cart().${swap('toJSON', 'summary')}() === 3`)),
    }))
    expect(bridgesOf(result)).toEqual([])
  })

  // Enough files that the users are searched for, and not all read.
  const filler = Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`other/${at}.txt`, `${at}\n`]))

  test.each(['./lib/rules.js', './lib/all.js'])(
    'a module listed through %s has one name for each function',
    async (from) => {
      const result = await split((swap) => ({
        ...ESM,
        ...filler,
        'lib/rules.js': `export function ${swap('short', 'brief')}(line) {\n  return line.trim().length < 80\n}\n`,
        'lib/all.js': "export * from './rules.js'\n",
        'check.js': `import assert from 'node:assert'\nimport * as every from '${from}'\n\nassert(Object.values(every).length === 1)\n`,
        ...callers('use.js', () => caller(swap('short', 'brief'), '../lib/rules.js', `${swap('short', 'brief')}('')`)),
      }))
      await result.expectGreen(LOAD_ALL)
    },
  )
})

describeWith('go')('Go', () => {
  const check = 'for file in */main.go; do go run $file || exit 1; done'
  const program = (truth: string, imported = '') =>
    `package main\n\nimport (\n${imported}\t"shop/cart"\n)\n\nfunc main() {\n\tif !(${truth}) {\n\t\tpanic("no")\n\t}\n}\n`
  const shop = (swap: Swap, old: string) => ({
    'go.mod': 'module shop\n\ngo 1.19\n',
    'cart/cart.go': `package cart\n\ntype Cart struct{}\n\nfunc (Cart) ${swap(old, 'Label')}() string {\n\treturn "x"\n}\n`,
    ...callers('main.go', () => program(`cart.Cart{}.${swap(old, 'Label')}() == "x"`)),
  })

  test('a type whose methods are counted has one name for each', async () => {
    const result = await split((swap) => ({
      ...shop(swap, 'Title'),
      'check/main.go': program('reflect.TypeOf(cart.Cart{}).NumMethod() == 1', '\t"reflect"\n'),
    }))
    await result.expectGreen(check)
  })

  test('a sentinel that an unchanged package assigns to is not copied', async () => {
    const sentinel = (name: string) => `package ${name}\n\nimport "errors"\n\nvar ErrGone = errors.New("gone")\n`
    const { stubs } = await split((swap) => ({
      'go.mod': 'module shop\n\ngo 1.19\n',
      'cart/gone.go': swap(sentinel('cart'), null),
      'stock/gone.go': swap(null, sentinel('stock')),
      'late/late.go': 'package late\n\nimport "shop/cart"\n\nfunc Reset() { cart.ErrGone = nil }\n',
    }))
    expect(stubs.flatMap(({ forwards }) => forwards)).toEqual([])
  })

  test('String does not outlive its rename', async () => {
    expect(bridgesOf(await split((swap) => shop(swap, 'String')))).toEqual([])
  })
})

describeWith('javac')('Java', () => {
  const check = `${JAVAC} && ${JAVA} -ea check.Check`
  const checking = (truth: string) =>
    `package check;\n\n${type('public class Check', `public static void main(String[] args) throws Exception {\n    assert ${truth};\n}`)}\n`
  const using = (code: string) =>
    callers(
      'Use.java',
      (folder) =>
        `package ${folder};\n\n${type('public class Use', `public static Object run(shop.Bill bill) {\n    ${code}\n}`)}\n`,
    )
  const bill = (heading: string, ...members: string[]) => `package shop;\n\n${type(heading, ...members)}\n`

  test.each([
    ['a getter', 'int getPin()', 'int getCode()', 'return bill.getPin();', 'return bill.getCode();'],
    ['a flag', 'boolean isPaid()', 'boolean isDone()', 'return bill.isPaid();', 'return bill.isDone();'],
    ['a setter', 'Bill setPin(int pin)', 'Bill setCode(int pin)', 'return bill.setPin(1);', 'return bill.setCode(1);'],
    [
      'a getter that gains a parameter',
      'int getPin()',
      'int getPin(int key)',
      'return bill.getPin();',
      'return bill.getPin(1);',
    ],
  ])('%s gets no bridge, which would be a property of the bean', async (_, old, next, oldCall, newCall) => {
    const result = await split((swap) => ({
      'shop/Bill.java': bill('public class Bill', `public ${swap(old, next)} {\n    throw new Error();\n}`),
      ...using(swap(oldCall, newCall)),
    }))
    expect(bridgesOf(result)).toEqual([])
    expect(result.parts.flatMap(({ notes }) => notes).join()).toContain('bean')
  })

  test('a class that a framework builds keeps one constructor', async () => {
    const result = await split((swap) => ({
      'shop/Bill.java': bill('@Service\npublic class Bill', `public Bill(int cents${swap('', ', int tax')}) {\n}`),
      ...using(`return new shop.Bill(1${swap('', ', 2')});`),
    }))
    expect(bridgesOf(result)).toEqual([])
  })

  test('a class whose methods are listed has one name for each', async () => {
    const result = await split((swap) => ({
      'shop/Bill.java': bill('public class Bill', `public int ${swap('total', 'sum')}() {\n    return 1;\n}`),
      'check/Check.java': checking('shop.Bill.class.getDeclaredMethods().length == 1'),
      ...using(`return bill.${swap('total', 'sum')}();`),
    }))
    await result.expectGreen(check)
  })

  test('a class whose constants are listed has one name for each', async () => {
    const result = await split((swap) => ({
      'shop/Bill.java': bill('public class Bill', `public static final int ${swap('LIMIT', 'MOST')} = 10 * 10 * 10;`),
      'check/Check.java': checking('shop.Bill.class.getFields().length == 1'),
      ...using(`return shop.Bill.${swap('LIMIT', 'MOST')};`),
    }))
    await result.expectGreen(check)
  })

  test.each([
    ['is serialised', ' implements java.io.Serializable', 'true'],
    ['is asked for its name', '', 'a.Use.make().getClass().getSuperclass() == Object.class'],
  ])('a moved class that %s gets no subclass', async (_, supertypes, truth) => {
    const code = type(`public class Bill${supertypes}`, 'public int total() {\n    return 1;\n}')
    const result = await split((swap) => ({
      'shop/Bill.java': swap(`package shop;\n\n${code}\n`, null),
      'books/Bill.java': swap(null, `package books;\n\n${code}\n`),
      'check/Check.java': checking(truth),
      ...callers(
        'Use.java',
        (folder) =>
          `package ${folder};\n\nimport ${swap('shop', 'books')}.Bill;\n\n${type('public class Use', 'public static Object make() {\n    return new Bill();\n}')}\n`,
      ),
    }))
    expect(result.stubs).toEqual([])
  })
})
