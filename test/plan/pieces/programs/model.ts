// Random programs and changes to them, in no language. Every routine returns its argument, by way of those it calls.
import fc from 'fast-check'
import type { Files } from '../../../support/files.js'

const MODULES = ['alpha', 'bravo', 'charlie', 'delta']
const NOUNS =
  `Amber Birch Cedar Dune Ember Fjord Grove Heath Inlet Jade Knoll Larch Marsh Nook Oasis Pine Quartz Reef Slate
  Thorn Umber Vale Wharf Yew Zinc Aspen Brook Cliff Dell Elm Fern Glen Holly Isle Juniper Kelp`.split(/\s+/)
const VERBS = ['count', 'weigh', 'gauge']

const routineDraw = fc.record({
  kind: fc.constantFrom('function', 'function', 'function', 'helper', 'method'),
  module: fc.nat(MODULES.length - 1),
  /** A routine calls only those of a lower level, in its own module or an earlier one. */
  level: fc.nat(9),
  position: fc.nat(99),
  steps: fc.integer({ min: 1, max: 5 }),
  calls: fc.array(fc.nat(99), { maxLength: 3 }),
  usesLibrary: fc.boolean(),
  cases: fc.nat(2),
})
type RoutineDraw = typeof routineDraw extends fc.Arbitrary<infer T> ? T : never

const editDraw = fc.record({
  action: fc.constantFrom(
    ...(['add', 'add', 'add', 'rewrite', 'remove', 'move', 'reorder', 'rename', 'resign', 'rewire', 'retest'] as const),
  ),
  target: fc.nat(99),
  routine: routineDraw,
})
type Edit = typeof editDraw extends fc.Arbitrary<infer T> ? T : never

export const historyDraw = fc.record({
  routines: fc.array(routineDraw, { minLength: 6, maxLength: 12 }),
  change: fc.array(editDraw, { minLength: 8, maxLength: 16 }),
  laterChange: fc.array(editDraw, { minLength: 2, maxLength: 4 }),
})

interface Entry extends RoutineDraw {
  id: number
  /** `calls` holds ids. One that is gone, or out of reach, is not called. */
  renames: number
  rewrites: number
  retests: number
  takesScale: boolean
  isRemoved: boolean
}
export type Program = readonly Entry[]

function callable(caller: Entry, callee: Entry) {
  const isVisible = callee.kind === 'helper' ? callee.module === caller.module : callee.module <= caller.module
  return isVisible && callee.level < caller.level && !callee.isRemoved
}

function wired(entry: Entry, picks: number[], program: Program): Entry {
  const options = program.filter((other) => callable(entry, other))
  return { ...entry, calls: options.length ? picks.map((pick) => options[pick % options.length].id) : [] }
}

/** Adds a routine, and has another call it where one can. */
function withRoutine(program: Program, draw: RoutineDraw, callerPick: number): Program {
  const blank = { renames: 0, rewrites: 0, retests: 0, takesScale: false, isRemoved: false }
  const added = wired({ ...draw, ...blank, id: program.length }, draw.calls, program)
  const callers = program.filter((other) => !other.isRemoved && callable(other, added))
  const caller = draw.kind === 'helper' || callerPick % 2 ? callers[callerPick % callers.length] : undefined
  return [...program.map((old) => (old === caller ? { ...old, calls: [...old.calls, added.id] } : old)), added]
}

function withEdit(program: Program, { action, target, routine }: Edit): Program {
  const living = program.filter(({ isRemoved }) => !isRemoved)
  const old = living[target % living.length]
  if (action === 'add' || !old) return withRoutine(program, routine, target)
  const edited = {
    rewrite: { ...old, rewrites: old.rewrites + 1, usesLibrary: routine.usesLibrary },
    remove: { ...old, isRemoved: true },
    move: { ...old, module: routine.module },
    reorder: { ...old, position: routine.position },
    rename: { ...old, renames: old.renames + 1 },
    resign: { ...old, takesScale: !old.takesScale },
    rewire: wired(old, routine.calls, program),
    retest: { ...old, retests: old.retests + 1, cases: routine.cases },
  }[action]
  return program.with(old.id, edited)
}

export const programOf = (draws: RoutineDraw[]) =>
  draws.reduce<Program>((program, draw) => withRoutine(program, draw, draw.position), [])

export const changedBy = (program: Program, edits: Edit[]) => edits.reduce(withEdit, program)

export interface Routine {
  kind: RoutineDraw['kind']
  /** In camel case. */
  name: string
  module: string
  /** The class of a method. */
  owner: string
  /** Its one variable, which no other routine has. */
  total: string
  /** It has a second parameter, for which every caller passes 1. */
  takesScale: boolean
  /** It passes its total through a function of the standard library. */
  usesLibrary: boolean
  /** Numbers that it adds and takes away again, one a line. */
  steps: number[]
  callees: Routine[]
}

export interface Module {
  name: string
  owner: string
  functions: Routine[]
  methods: Routine[]
  /** The routines of other modules that it calls, by module. */
  imports: [string, Routine[]][]
  usesLibrary: boolean
  cases: { title: string; subject: Routine; argument: number }[]
}

export const capitalised = (word: string) => word[0].toUpperCase() + word.slice(1)
export const argumentsFor = ({ takesScale }: Routine, value: string | number) => `${value}${takesScale ? ', 1' : ''}`
export const distinct = (words: string[]) => [...new Set(words)].sort()

/** What a printer needs. A helper that nothing calls is left out, as a compiler would reject it. */
export function modulesOf(program: Program): Module[] {
  const calleesOf = (entry: Entry) =>
    [...new Set(entry.calls)].map((id) => program[id]).filter((callee) => callable(entry, callee))
  const isUsed = (entry: Entry): boolean =>
    !entry.isRemoved &&
    (entry.kind !== 'helper' || program.some((other) => calleesOf(other).includes(entry) && isUsed(other)))
  const ownerIn = (module: string) => `${capitalised(module)}Ledger`
  const routineOf = (entry: Entry): Routine => ({
    kind: entry.kind,
    name: VERBS[entry.renames % VERBS.length] + NOUNS[entry.id],
    module: MODULES[entry.module],
    owner: ownerIn(MODULES[entry.module]),
    total: `total${NOUNS[entry.id]}`,
    takesScale: entry.takesScale,
    usesLibrary: entry.usesLibrary,
    steps: Array.from(
      { length: entry.steps },
      (_, step) => entry.id * 100 + step + (step % 2 ? 0 : entry.rewrites * 10),
    ),
    callees: calleesOf(entry).map(routineOf),
  })

  return MODULES.flatMap((name, index) => {
    const entries = program
      .filter((entry) => entry.module === index && isUsed(entry))
      .sort((a, b) => a.position - b.position)
    const routines = entries.map(routineOf)
    const callees = routines.flatMap((routine) => routine.callees)
    const others = distinct(callees.map(({ module }) => module)).filter((module) => module !== name)
    const cases = entries.flatMap((entry, at) =>
      ['Small', 'Large'].slice(0, entry.kind === 'helper' ? 0 : entry.cases).map((size, nth) => ({
        title: `keeps${size}${NOUNS[entry.id]}`,
        subject: routines[at],
        argument: 5 + nth * 1000 + entry.retests,
      })),
    )
    const module: Module = {
      name,
      owner: ownerIn(name),
      functions: routines.filter(({ kind }) => kind !== 'method'),
      methods: routines.filter(({ kind }) => kind === 'method'),
      imports: others.map((other) => [other, callees.filter((callee) => callee.module === other)]),
      usesLibrary: routines.some(({ usesLibrary }) => usesLibrary),
      cases,
    }
    return routines.length ? [module] : []
  })
}

/** A language's way to write a program, and to run it. */
export interface Printer {
  /** The files that every program has. */
  scaffold: Files
  print(module: Module): Files
  /** Runs each state with the language's own tools. Gives what they say, or nothing where all pass. */
  check(states: Record<string, Files>): string
}

/** Paragraphs of lines, with `gap` between them. Empty paragraphs and false lines are left out. */
export function paragraphs(list: (string | false)[][], gap = '\n') {
  const texts = list.map((lines) => lines.flatMap((line) => (line === false ? [] : `${line}\n`)).join(''))
  return texts.filter(Boolean).join(gap)
}

export const indented = (text: string, by: string) => text.replace(/^(?=.)/gm, by).trimEnd()
