import { append } from '../../../../collections.js'
import type { Place } from '../../../language.js'
import { baseNameOf } from '../../../source-tree.js'
import { lineStart, mergeSpans, replaceSpans } from '../../../spans.js'
import { moduleIdOf } from '../../resolution/modules.js'
import { reachThrough } from '../../resolution/reliances.js'
import type { Reach } from '../../resolution/resolver.js'
import { dotted, type Import, type Reference } from '../../syntax/source.js'
import { mayBeBuiltin, WORD } from '../../syntax/words.js'
import { absoluteSpecifier } from '../spelling.js'
import type { Importable } from '../style.js'
import { destinationOf, passesOn, requalify, respell, type Porting } from './porting.js'

interface Move {
  reference: Reference
  reach: Reach
  to: Place
}

/** How a new module is imported, and what code then calls it. */
interface Access {
  qualifier: string
  /** Missing where the file imports it already. */
  importable?: Importable
}

function isPlain(item: Import): boolean {
  return item.name === undefined && item.alias === undefined
}

function spells(item: Import, reference: Reference): boolean {
  return !isPlain(item) || `${dotted(reference.parts)}.`.startsWith(`${item.specifier}.`)
}

/** The import that a reference is spelt through, and its repeats. None where the meaning depends on which has run. */
function ownersOf(reference: Reference): Import[] {
  const { imports } = reference
  const spelling = imports.filter((item) => spells(item, reference))
  const [owner = imports[0]] = spelling.sort((a, b) => b.specifier.length - a.specifier.length)
  const owners = imports.filter(({ specifier, name }) => specifier === owner?.specifier && name === owner.name)
  return owners.length === imports.length || imports.every(isPlain) ? owners : []
}

/** Rewrites `old.name`, and the imports that bind `old`. */
class QualifiedNames {
  private readonly porting: Porting
  private readonly moves = new Map<Import, Move[]>()
  /** References that stay as they are, under each import that they may need. */
  private readonly staying = new Map<Import, Reference[]>()
  private readonly taken: Set<string>
  private readonly chosen = new Map<string, string>()

  constructor(porting: Porting) {
    this.porting = porting
    // Any word outside imports and attributes may be a variable in some scope.
    const code = replaceSpans(
      porting.text,
      mergeSpans([...porting.source.prose, ...porting.source.imports.map((item) => item.statement)]).map((span) => ({
        ...span,
        text: ' ',
      })),
    )
    this.taken = new Set(code.match(new RegExp(String.raw`(?<![.\p{XID_Continue}])${WORD}`, 'gu')))
    for (const item of porting.source.imports) this.taken.add(item.local)
  }

  async run(): Promise<void> {
    const { resolver, path, source } = this.porting
    for (const reference of source.references) {
      const owners = ownersOf(reference)
      const [owner] = owners
      const reach = owner && (await reachThrough(resolver, path, reference, owner))
      const to = reach && (await destinationOf(this.porting, reach.module.path, reference.parts[reach.depth]?.name))
      if (reach && to) for (const item of owners) append(this.moves, item, { reference, reach, to })
      else for (const item of reference.imports) append(this.staying, item, reference)
    }
    this.holdBackSharedQualifiers()
    for (const item of source.imports) if (item.name !== '*') await this.portImport(item)
  }

  /** `patch.multiple(old, a=1, b=2)` has one qualifier for several names, so they move together or not at all. */
  private holdBackSharedQualifiers(): void {
    const startOf = (reference: Reference): number | undefined => reference.parts[0]?.start
    for (const [item, moves] of this.moves) {
      const targets = new Map<number | undefined, string | undefined>()
      for (const reference of this.staying.get(item) ?? []) targets.set(startOf(reference), undefined)
      for (const { reference, to } of moves) {
        const start = startOf(reference)
        targets.set(start, targets.has(start) && targets.get(start) !== to.path ? undefined : to.path)
      }
      const isHeld = ({ reference }: Move): boolean => targets.get(startOf(reference)) === undefined
      for (const { reference } of moves.filter(isHeld)) append(this.staying, item, reference)
      this.moves.set(
        item,
        moves.filter((move) => !isHeld(move)),
      )
    }
  }

  private async portImport(item: Import): Promise<void> {
    const { porting } = this
    const { resolver, path, index, source, imports } = porting
    const loaded = item.name
      ? await resolver.submoduleTaken(path, item)
      : resolver.modules.find(path, item.specifier).module
    const stub = index.at(loaded?.path)
    const moves = this.moves.get(item) ?? []
    const staying = this.staying.get(item) ?? []
    const isSpelt = staying.some((reference) => spells(item, reference))
    const targets = new Set(moves.map(({ to }) => to.path))
    const passedOn = passesOn(porting, item) && !isPlain(item)
    const movedTo = passedOn ? index.twin(stub?.path) : stub?.movedTo
    // The import may be there for the module's effects, or for other files.
    if (movedTo && movedTo !== path && (passedOn || (moves.length === 0 && !isSpelt))) targets.add(movedTo)
    if (targets.size === 0) return

    const isNeeded = (passedOn && !movedTo) || isSpelt
    const isRebound = source.bindings.get(item.local)?.some((binding) => !binding.import) ?? false
    const hasSameName =
      item.name !== undefined &&
      targets.size === 1 &&
      [...targets].every((target) => baseNameOf(moduleIdOf(target)) === item.local)
    const nameMatters = item.alias !== undefined || passedOn || isRebound || hasSameName
    const isDotted = isPlain(item) && item.specifier !== item.local
    const keepsName = targets.size === 1 && !isNeeded && nameMatters && !isDotted
    const accesses = new Map<string, Access | undefined>()
    for (const target of targets) accesses.set(target, await this.accessTo(item, target, keepsName))
    for (const { reference, reach, to } of moves) {
      const access = accesses.get(to.path)
      if (access) requalify(porting, reference.parts, reach, access.qualifier, to)
    }
    const added = [...accesses.values()].flatMap((access) => access?.importable ?? [])
    for (const importable of added) imports.add(item, importable)

    const isSpent = stub !== undefined || (!isPlain(item) && moves.length > 0)
    if (!isSpent || isNeeded || [...accesses.values()].includes(undefined)) return
    imports.remove(item)
    const rebindsRoot = added.some(
      ({ specifier, name, alias }) => !name && !alias && specifier.split('.')[0] === item.local,
    )
    const reliesOnRoot = staying.some((reference) => !reference.imports.some((other) => spells(other, reference)))
    if (reliesOnRoot && !rebindsRoot) imports.add(item, { specifier: item.local })
  }

  private async accessTo(item: Import, target: string, keepsName: boolean): Promise<Access | undefined> {
    const { resolver, path, habit, source, text } = this.porting
    const absolute = absoluteSpecifier(resolver.modules, path, target, habit)
    if (item.name === undefined && absolute) {
      if (keepsName) return { qualifier: item.local, importable: { specifier: absolute, alias: item.local } }
      const [root = ''] = absolute.split('.')
      const bindings = source.bindings.get(root)
      const isSameRoot =
        root === item.local || (!item.scope && bindings?.every((binding) => binding.import && isPlain(binding.import)))
      if (isPlain(item) && (isSameRoot || this.claim(root, root))) {
        const isThere = source.imports.some(
          (other) => isPlain(other) && other.specifier === absolute && serves(text, other, item),
        )
        return isThere ? { qualifier: absolute } : { qualifier: absolute, importable: { specifier: absolute } }
      }
    }

    const spelt = respell(this.porting, item, target)
    const specifier = spelt?.endsWith('.') ? absolute : spelt
    if (!specifier) return undefined
    const [, dots = '', parent = '', leaf = ''] = /^(\.*)(?:(.*)\.)?([^.]+)$/.exec(specifier) ?? []
    for (const other of keepsName ? [] : source.imports) {
      if (other.name !== leaf || !serves(text, other, item) || other.alias) continue
      if ((await resolver.submoduleTaken(path, other))?.path === target) return { qualifier: leaf }
    }
    let local = keepsName ? item.local : leaf
    if (!keepsName) while (!this.claim(local, `${target}\0`)) local += '_'
    const alias = local === leaf ? undefined : local
    return {
      qualifier: local,
      importable: dots + parent ? { specifier: dots + parent, name: leaf, alias } : { specifier: leaf, alias },
    }
  }

  /** Reserves a name for one meaning, if the file has no other for it. */
  private claim(name: string, meaning: string): boolean {
    if (this.taken.has(name) || mayBeBuiltin(name) || (this.chosen.get(name) ?? meaning) !== meaning) return false
    this.chosen.set(name, meaning)
    return true
  }
}

/** Whether one import has surely run wherever another has. */
function serves(text: string, other: Import, item: Import): boolean {
  const isUnconditional = lineStart(text, other.statement.start) === other.statement.start
  return isUnconditional && other.statement.start < item.statement.start
}

export function portQualifiedNames(porting: Porting): Promise<void> {
  return new QualifiedNames(porting).run()
}
