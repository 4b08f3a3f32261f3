import { renaming } from '../renaming.js'
import type { BridgeSample } from '../samples.js'
import { JAVAC, pathOf, sources, type } from './support.js'

const calling = (heading: string, old: string, next: string) => (name: string, ported: boolean) =>
  sources({
    [`${name}.Main`]: `import cart.Cart;\n\n${type(
      heading,
      `String show() {\n    return ${ported ? next : old};\n}`,
      'public static void main(String[] args) {\n    System.out.println(new Main().show());\n}',
    )}`,
  })

const warningsOf = (name: string) =>
  `${JAVAC} -Xlint:deprecation 2>&1 | grep -q 'late/Main.java.*warning' && grep @deprecated ${pathOf(name)}`

const price = (imports: string, parameters: string, result: string) =>
  sources({
    'cart.Cart':
      imports + type('public class Cart', `public static String price(${parameters}) {\n    return ${result};\n}`),
  })

const PRICED = sources({
  'cart.Priced': type('public interface Priced', 'String total(String sign, int... cents);'),
  'cart.Cart': type(
    'public class Cart implements Priced',
    '@Override\npublic String total(String sign, int... cents) {\n    return sign + cents[0] / 100;\n}',
  ),
})

export const samples: BridgeSample[] = [
  {
    title: 'a renamed method of an interface, which subclasses call by its bare name,',
    ...renaming(PRICED, 'total', 'sum'),
    caller: calling('public class Main extends Cart', 'total("$", 200)', 'sum("$", 200)'),
    uses: `${pathOf('cart.Priced')}#Priced.total`,
    showWarnings: warningsOf('cart.Priced'),
  },
  {
    title: 'a parameter added to a static method',
    before: price('import java.math.BigDecimal;\n\n', 'int cents', '"$" + new BigDecimal(cents / 100)'),
    after: price('', 'String sign, int cents', 'sign + cents / 100'),
    caller: calling('public class Main', 'Cart.price(200)', 'Cart.price("$", 200)'),
    uses: `${pathOf('cart.Cart')}#Cart.price`,
    showWarnings: warningsOf('cart.Cart'),
    isManual: true,
  },
]
