import { freeName } from '../../kit/fresh-names.js'
import type { BoundImport } from '../resolution/bindings.js'
import type { Import } from '../syntax/file.js'
import { likelyPackageName } from '../syntax/names.js'

/** A package to import, and the name that it declares for itself. */
export interface Importable {
  path: string
  name: string
}

/** Chooses what a file calls the packages that new code in it needs. */
export class ImportNames {
  readonly added: Import[] = []
  private readonly pathByName = new Map<string, string>()
  private readonly nameByPath = new Map<string, string>()

  constructor(
    present: readonly BoundImport[],
    private readonly isDeclared: (name: string) => boolean,
  ) {
    for (const { name, spec } of present) if (name !== '.' && name !== '_') this.bind(name, spec.path)
  }

  nameFor({ path, name }: Importable): string {
    const known = this.nameByPath.get(path)
    if (known) return known
    const isTaken = (candidate: string): boolean => this.pathByName.has(candidate) || this.isDeclared(candidate)
    const chosen = isTaken(name) ? freeName(`${name}pkg`, isTaken) : name
    this.add(path, chosen, chosen !== name)
    return chosen
  }

  /** Whether copied code can go on calling the package by this name. */
  allows({ spec, name }: BoundImport): boolean {
    return (this.pathByName.get(name) ?? spec.path) === spec.path
  }

  adopt({ spec, name }: BoundImport): void {
    if (!this.pathByName.has(name)) this.add(spec.path, name, spec.alias !== undefined)
  }

  addForEffects(path: string): void {
    if (!this.nameByPath.has(path)) this.added.push({ path, alias: '_' })
  }

  private add(path: string, name: string, needsAlias: boolean): void {
    this.added.push({ path, alias: needsAlias || name !== likelyPackageName(path) ? name : undefined })
    this.bind(name, path)
  }

  private bind(name: string, path: string): void {
    this.pathByName.set(name, path)
    this.nameByPath.set(path, name)
  }
}
