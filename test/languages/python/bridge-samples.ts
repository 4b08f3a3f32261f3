import { renaming } from '../renaming.js'
import type { BridgeSample } from '../samples.js'

const CART = `class Cart:
    def __init__(self, cents: int) -> None:
        self.label: str = "$" + str(cents // 100)

    def total(self, *, sign: str) -> str:
        return "?"


class Gift(Cart):
    def total(self, *, sign: str) -> str:
        return sign + "2"
`

const calling = (imported: string, old: string, next: string) => (name: string, ported: boolean) => ({
  [`${name}/main.py`]: `from lib.cart import ${imported}\n\nprint(${ported ? next : old})\n`,
})

export const samples: BridgeSample[] = [
  {
    title: 'a renamed method with an override',
    ...renaming({ 'lib/cart.py': CART }, 'total', 'amount'),
    caller: calling('Gift', 'Gift(0).total(sign="$")', 'Gift(0).amount(sign="$")'),
    uses: 'lib/cart.py#Cart.total',
  },
  {
    title: 'a renamed attribute',
    ...renaming({ 'lib/cart.py': CART }, 'label', 'text'),
    caller: calling('Cart', 'f"{Cart(200).label}"', 'f"{Cart(200).text}"'),
    uses: 'lib/cart.py#Cart.label',
  },
  {
    title: 'a renamed parameter',
    ...renaming({ 'lib/cart.py': CART }, 'cents', 'pennies'),
    caller: calling('Cart', 'Cart(cents=200).label', 'Cart(pennies=200).label'),
    uses: 'lib/cart.py#Cart.__init__',
  },
  {
    title: 'a removed parameter',
    before: {
      'lib/cart.py': 'from math import floor\n\n\ndef price(cents, sign):\n    return sign + str(floor(cents / 100))\n',
    },
    after: { 'lib/cart.py': 'def price(dollars):\n    return f"${dollars}"\n' },
    caller: calling('price', 'price(200, sign="$")', 'price(2)'),
    uses: 'lib/cart.py#price',
    isManual: true,
  },
]
