import { resolve } from 'node:path'
import { renaming } from '../renaming.js'
import type { BridgeSample } from '../samples.js'
import { STRICT_PROJECT } from './support.js'

const TYPED = {
  project: { ...STRICT_PROJECT, 'lib/console.d.ts': '/// <reference lib="dom" />\n' },
  check: `node ${resolve('node_modules/typescript/bin/tsc')} --noImplicitOverride --skipLibCheck && for file in out/*/main.js; do node $file || exit 1; done`,
}

const CART = `export interface Priced {
  total(sign: string): string
}

export abstract class Cart implements Priced {
  constructor(public label: string) {}

  abstract total(sign: string): string
}

export class Gift extends Cart {
  override total(sign: string): string {
    return sign + '2'
  }
}

export const free: Priced = {
  total: (sign) => sign + '2',
}
`

const calling =
  (imported: string, old: string, next: string, extension = 'ts') =>
  (name: string, ported: boolean) => ({
    [`${name}/main.${extension}`]: `import { ${imported} } from '../lib/cart.js'\n\nconsole.log(${ported ? next : old})\n`,
  })

const price = (imports: string, parameters: string, result: string) => ({
  'lib/units.ts': 'export const CENTS = 100\n',
  'lib/cart.ts': `${imports}export function price(${parameters}): string {\n  return ${result}\n}\n`,
})

const till = (parameters: string, sign: string) => ({
  'lib/cart.js': `export class Till {\n  cents = 200\n\n  show(${parameters}) {\n    return ${sign} + this.cents / 100\n  }\n}\n`,
})

export const samples: BridgeSample[] = [
  {
    title: 'a renamed method of an interface, a class, a subclass and an object',
    ...TYPED,
    ...renaming({ 'lib/cart.ts': CART }, 'total', 'sum'),
    caller: calling(
      'free, Gift',
      "new Gift('').total('$') || free.total('$')",
      "new Gift('').sum('$') || free.sum('$')",
    ),
    uses: 'lib/cart.ts#Priced.total',
  },
  {
    title: 'a renamed property',
    ...TYPED,
    ...renaming({ 'lib/cart.ts': CART }, 'label', 'text'),
    caller: calling('Gift', "`${new Gift('$2').label}`", "`${new Gift('$2').text}`"),
    uses: 'lib/cart.ts#Cart.label',
  },
  {
    title: 'an added parameter',
    ...TYPED,
    before: price("import { CENTS } from './units.js'\n\n", 'cents: number', "'$' + cents / CENTS"),
    after: price('', 'sign: string, cents: number', 'sign + cents / 100'),
    caller: calling('price', 'price(200)', "price('$', 200)"),
    uses: 'lib/cart.ts#price',
    isManual: true,
  },
  {
    title: 'a parameter removed from a method in JavaScript',
    before: till('sign', 'sign'),
    after: till('', "'$'"),
    caller: calling('Till', "new Till().show('$')", 'new Till().show()', 'js'),
    uses: 'lib/cart.js#Till.show',
    isManual: true,
  },
]
