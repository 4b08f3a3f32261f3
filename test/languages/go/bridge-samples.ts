import { renaming } from '../renaming.js'
import type { BridgeSample } from '../samples.js'

const CART = `package cart

import "fmt"

type Priced interface{ Total(string, ...int) string }

type Cart[T any] struct{}

func (Cart[T]) Total(_ string, cents ...int) string {
	return fmt.Sprint("$", cents[0]/100)
}

func New() Priced { return Cart[int]{} }
`

export const samples: BridgeSample[] = [
  {
    title: 'a renamed method of an interface',
    ...renaming({ 'cart/cart.go': CART }, 'Total', 'Sum'),
    caller: (name, ported) => ({
      [`${name}/main.go`]: `package main\n\nimport (\n\t"fmt"\n\n\t"example.com/shop/cart"\n)\n\nfunc main() {\n\tfmt.Println(cart.New().${ported ? 'Sum' : 'Total'}("", 200))\n}\n`,
    }),
    uses: 'cart/cart.go#Priced.Total',
    check: 'gofmt -l . && for file in */main.go; do go run $file || exit 1; done',
    showWarnings: 'go doc ./cart Cart.Total',
  },
]
