import type { Files } from '../../../support/files.js'
import { argumentsFor, capitalised, distinct, paragraphs, type Printer, type Routine } from './model.js'
import { runOver } from './states.js'

const ROOT = 'example.com/shop'
const GO_MOD = `module ${ROOT}\n\ngo 1.21\n`

/** Two modules share a package, so that code also moves between the files of one. */
const packageOf = (module: string) => (module < 'c' ? 'base' : 'store')
const nameOf = ({ kind, name }: Routine) => (kind === 'helper' ? name : capitalised(name))

function call(from: string, routine: Routine, value: string | number) {
  const qualifier = packageOf(routine.module) === packageOf(from) ? '' : `${packageOf(routine.module)}.`
  const receiver = routine.kind === 'method' ? `${routine.owner}{}.` : ''
  return `${qualifier}${receiver}${nameOf(routine)}(${argumentsFor(routine, value)})`
}

function define(routine: Routine) {
  const { kind, module, owner, total, takesScale, steps, callees, usesLibrary } = routine
  return [
    `func ${kind === 'method' ? `(${owner}) ` : ''}${nameOf(routine)}(value${takesScale ? ', scale' : ''} int) int {`,
    `\t${total} := value${takesScale ? ' * scale' : ''}`,
    ...steps.map((step) => `\t${total} += ${step} - ${step}`),
    ...callees.map((callee) => `\t${total} = ${call(module, callee, total)}`),
    usesLibrary && `\t${total} = int(math.Abs(float64(${total})))`,
    `\treturn ${total}`,
    '}',
  ]
}

/** Linking takes longest, so all states become packages of one program, which calls their tests. */
function asOneProgram(states: Record<string, Files>): Files {
  const files: Files = { 'go.mod': GO_MOD }
  const [imports, tests]: string[][] = [[], []]
  for (const [state, own] of Object.entries(states)) {
    for (const [path, text] of Object.entries(own).filter(([name]) => name.endsWith('.go'))) {
      files[`${state}/${path.replace('_test', '_cases')}`] = text.replaceAll(ROOT, `${ROOT}/${state}`)
      const names = text.match(/(?<=^func )Test\w+/gm) ?? []
      const alias = names.length ? `p${imports.length}` : '_'
      imports.push(`import ${alias} "${ROOT}/${state}/${path.split('/')[0]}"`)
      tests.push(...names.map((name) => `{"${state}/${name}", ${alias}.${name}},`))
    }
  }
  const main = ['func main() { testing.Main(nil, []testing.InternalTest{', ...tests, '}, nil, nil) }']
  return { ...files, 'main.go': paragraphs([['package main', 'import "testing"'], imports, main]) }
}

function unusedHelpers(states: Record<string, Files>) {
  return Object.entries(states).flatMap(([state, files]) => {
    const text = Object.values(files).join('')
    const helpers = text.match(/(?<=^func )[a-z]\w+/gm) ?? []
    return helpers.filter((name) => !text.includes(`= ${name}(`)).map((name) => `${state}: ${name} is unused\n`)
  })
}

export const go: Printer = {
  scaffold: { 'go.mod': GO_MOD },
  print({ name, owner, functions, methods, imports, usesLibrary, cases }) {
    const own = packageOf(name)
    const packages = distinct(imports.map(([other]) => packageOf(other))).filter((other) => other !== own)
    const paths = [...(usesLibrary ? ['"math"'] : []), ...packages.map((other) => `"${ROOT}/${other}"`)]
    const source = paragraphs([
      [`package ${own}`],
      paths.length > 1 ? ['import (', `\t${paths.join('\n\n\t')}`, ')'] : paths.map((path) => `import ${path}`),
      [methods.length > 0 && `type ${owner} struct{}`],
      ...[...methods, ...functions].map(define),
    ])
    const tests = paragraphs([
      [`package ${own}`],
      ['import "testing"'],
      ...cases.map(({ title, subject, argument }) => [
        `func Test${capitalised(title)}(t *testing.T) {`,
        `\tgot := ${call(name, subject, argument)}`,
        `\tif got != ${argument} {`,
        '\t\tt.Fatal(got)',
        '\t}',
        '}',
      ]),
    ])
    return { [`${own}/${name}.go`]: source, ...(cases.length && { [`${own}/${name}_test.go`]: tests }) }
  },
  check: (states) =>
    unusedHelpers(states).join('') + runOver({}, `! gofmt -d */ 2>&1 | grep '' && go run .`, asOneProgram(states)),
}
