import { argumentsFor, capitalised, distinct, indented, paragraphs, type Printer, type Routine } from './model.js'
import { runOver, unusedIn } from './states.js'

/** In a process for each state: loads every module, calls all that it offers, and runs the tests. */
const RUN_ALL = `import glob, importlib, inspect, os, sys, traceback, unittest

def call(function):
    parameters = inspect.signature(function).parameters
    assert function(*[7, 1][: len(parameters)]) == 7

def check():
    sys.path.insert(0, os.getcwd())
    for path in glob.glob("shop/*.py"):
        for name, value in list(vars(importlib.import_module(path[:-3].replace("/", "."))).items()):
            if inspect.isfunction(value) and not name.startswith("_"):
                call(value)
            elif name.endswith("Ledger"):
                for _, method in inspect.getmembers(value(), inspect.ismethod):
                    call(method)
    result = unittest.TestResult()
    unittest.defaultTestLoader.discover(".").run(result)
    assert result.wasSuccessful(), result.errors + result.failures

failed = False
for state in sorted(glob.glob("*/")):
    if os.fork() == 0:
        os.chdir(state)
        try:
            check()
        except Exception:
            print(state, traceback.format_exc(), flush=True)
            os._exit(1)
        os._exit(0)
    failed |= os.wait()[1] != 0
sys.exit(failed)
`

const snake = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
const nameOf = ({ kind, name }: Routine) => `${kind === 'helper' ? '_' : ''}${snake(name)}`
const take = (module: string, routines: Routine[]) =>
  `from shop.${module} import ${distinct(routines.map((one) => (one.kind === 'method' ? one.owner : nameOf(one)))).join(', ')}`
const call = (routine: Routine, value: string | number) =>
  `${routine.kind === 'method' ? `${routine.owner}().` : ''}${nameOf(routine)}(${argumentsFor(routine, value)})`

function define(routine: Routine) {
  const { kind, total, takesScale, steps, callees, usesLibrary } = routine
  return [
    `def ${nameOf(routine)}(${kind === 'method' ? 'self, ' : ''}value${takesScale ? ', scale' : ''}):`,
    `    ${total} = value${takesScale ? ' * scale' : ''}`,
    ...steps.map((step) => `    ${total} += ${step} - ${step}`),
    ...callees.map((callee) => `    ${total} = ${call(callee, total)}`),
    usesLibrary && `    ${total} = math.floor(${total})`,
    `    return ${total}`,
  ]
}

export const python: Printer = {
  scaffold: { 'shop/__init__.py': '', 'tests/__init__.py': '' },
  print({ name, owner, functions, methods, imports, usesLibrary, cases }) {
    const heading = paragraphs([[usesLibrary && 'import math'], imports.map((from) => take(...from))])
    const source = [
      [heading !== '' && heading.trimEnd()],
      methods.length ? [`class ${owner}:`, indented(paragraphs(methods.map(define)), '    ')] : [],
      ...functions.map(define),
    ]
    const written = cases.map(({ title, subject, argument }) => [
      `def test_${snake(title)}(self):`,
      `    self.assertEqual(${call(subject, argument)}, ${argument})`,
    ])
    const subjects = cases.map(({ subject }) => subject)
    const tests = [
      ['import unittest', '', take(name, subjects)],
      [`class Test${capitalised(name)}(unittest.TestCase):`, indented(paragraphs(written), '    ')],
    ]
    return {
      [`shop/${name}.py`]: paragraphs(source, '\n\n'),
      ...(cases.length && { [`tests/test_${name}.py`]: paragraphs(tests, '\n\n') }),
    }
  },
  // A stub's imports say why they are there, in a comment or with `as`.
  check: (states) =>
    unusedIn(states, /^(?:(?:from \S+ )?import ((?:\w+, )*\w+)$|def (_[a-z]\w+))/gm) +
    runOver(states, 'python3 run.py', { 'run.py': RUN_ALL }),
}
