import { createRepository, type File } from './workload.js'

const PACKAGES = 100
const FILES_A_PACKAGE = 20
/** Every fourth package changes, in two files and their tests. */
const CHANGED_EVERY = 4

/** What differs between the two ends of the change. */
interface State {
  /** Where `render` is. */
  home: 'money' | 'display'
  /** A surcharge that changed code adds, and that its tests expect. */
  fee: boolean
}

interface Dialect {
  core: (state: State) => File[]
  /** A file that calls one in the package before it, and its test. Only those with a `state` use `render`. */
  unit: (pack: number, unit: number, state: State | undefined) => [code: File, test: File]
}

const PYTHON: Dialect = {
  core({ home, fee }) {
    const render = '\n\ndef render(cents):\n    whole, rest = divmod(cents, 100)\n    return f"{whole}.{rest:02d}"\n'
    const money = `def add(left, right):\n    return left + right\n${home === 'money' ? render : ''}`
    return [
      ['pyproject.toml', '[project]\nname = "shop"\n'],
      ['shop/__init__.py', ''],
      ['shop/money.py', money],
      ...(home === 'display' ? [['shop/display.py', render.trimStart()] satisfies File] : []),
      ...(fee ? [['shop/fees.py', 'def surcharge(cents):\n    return cents // 10\n'] satisfies File] : []),
    ]
  },
  unit(pack, unit, state) {
    const [name, earlier] = [`${pack}_${unit}`, `${pack - 1}_${unit}`]
    const imports = [
      'from shop.money import add',
      ...(state ? [`from shop.${state.home} import render`] : []),
      ...(state?.fee ? ['from shop.fees import surcharge'] : []),
      ...(pack > 0 ? [`from shop.area${pack - 1}.unit${unit} import Line${earlier}`] : []),
    ]
    const code = `${imports.join('\n')}


class Line${name}:
    """One row of an order."""

    def __init__(self, price, quantity):
        self.price = price
        self.quantity = quantity

    def amount(self):
        return self.price * self.quantity

    def earlier(self):
        return ${pack > 0 ? `Line${earlier}(self.price, self.quantity)` : 'None'}


def total${name}(lines):
    cents = 0
    for line in lines:
        if line.quantity > 0:
            cents = add(cents, line.amount())
    return ${state?.fee ? 'cents + surcharge(cents)' : 'cents'}


def receipt${name}(lines):
    dearest = sorted(lines, key=lambda line: -line.amount())
    return [${state ? 'render' : 'str'}(line.amount()) for line in dearest]
`
    const test = `from shop.area${pack}.unit${unit} import Line${name}, total${name}


def test_total():
    assert total${name}([Line${name}(100, 2)]) == ${state?.fee ? 220 : 200}
`
    return [
      [`shop/area${pack}/unit${unit}.py`, code],
      [`tests/test_area${pack}_unit${unit}.py`, test],
    ]
  },
}

const GO: Dialect = {
  core({ home, fee }) {
    const render =
      'import "fmt"\n\nfunc Render(cents int) string {\n\treturn fmt.Sprintf("%d.%02d", cents/100, cents%100)\n}\n'
    const surcharge = 'package fees\n\nfunc Surcharge(cents int) int {\n\treturn cents / 10\n}\n'
    return [
      ['go.mod', 'module example.com/shop\n\ngo 1.21\n'],
      ['money/money.go', 'package money\n\nfunc Add(left, right int) int {\n\treturn left + right\n}\n'],
      [`${home}/render.go`, `package ${home}\n\n${render}`],
      ...(fee ? [['fees/fees.go', surcharge] satisfies File] : []),
    ]
  },
  unit(pack, unit, state) {
    const used = ['money', state?.home, state?.fee && 'fees', pack > 0 && `area${pack - 1}`].filter(Boolean)
    const imports = [...new Set(used)].map((name) => `\t"example.com/shop/${name}"\n`).sort()
    const code = `package area${pack}

import (
${imports.join('')})

// Line${unit} is one row of an order.
type Line${unit} struct {
	Price    int
	Quantity int
}

func (line Line${unit}) Amount() int {
	return line.Price * line.Quantity
}

func (line Line${unit}) Earlier() any {
	return ${pack > 0 ? `area${pack - 1}.Line${unit}{Price: line.Price, Quantity: line.Quantity}` : 'nil'}
}

func Total${unit}(lines []Line${unit}) int {
	cents := 0
	for _, line := range lines {
		if line.Quantity > 0 {
			cents = money.Add(cents, line.Amount())
		}
	}
	return ${state?.fee ? 'cents + fees.Surcharge(cents)' : 'cents'}
}

func Receipt${unit}(lines []Line${unit}) (rows []any) {
	for _, line := range lines {
		rows = append(rows, ${state ? `${state.home}.Render(line.Amount())` : 'line.Amount()'})
	}
	return rows
}
`
    const test = `package area${pack}

import "testing"

func TestTotal${unit}(t *testing.T) {
	if total := Total${unit}([]Line${unit}{{Price: 100, Quantity: 2}}); total != ${state?.fee ? 220 : 200} {
		t.Fatal(total)
	}
}
`
    return [
      [`area${pack}/unit${unit}.go`, code],
      [`area${pack}/unit${unit}_test.go`, test],
    ]
  },
}

export const DIALECTS = { Python: PYTHON, Go: GO }

function filesOf({ core, unit }: Dialect, size: number, state: State): File[] {
  const packages = Array.from({ length: Math.ceil(PACKAGES * size) }, (_, pack) =>
    Array.from({ length: FILES_A_PACKAGE }, (__, at) => {
      const [code, test] = unit(pack, at, pack % CHANGED_EVERY === 0 && at < 2 ? state : undefined)
      return at < 4 ? [code, test] : [code]
    }),
  )
  return [...core(state), ...packages.flat(2)]
}

/**
 * Makes a repository in which the branch `refactor` moves a function, adds a feature that changes what its callers
 * return, and updates their tests. At size 1 it has 2,400 files, of which 100 change; both grow with the size.
 */
export function createMixedWorkload(folder: string, dialect: Dialect, size: number): void {
  const base = filesOf(dialect, size, { home: 'money', fee: false })
  const head = filesOf(dialect, size, { home: 'display', fee: true })
  createRepository(folder, base, 'Add a surcharge', 'deleteall\n', head)
}
