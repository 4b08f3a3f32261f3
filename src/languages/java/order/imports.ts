import { perObject } from '../../../caches.js'
import { groupBy } from '../../../collections.js'
import type { OpenChange, Spot } from '../../constraints.js'
import { textOf } from '../../spans.js'
import { baseNameOf, folderOf } from '../../source-tree.js'
import { isInPackage, readFile } from '../resolution/classes.js'
import { resolverOf } from '../resolution/resolver.js'
import { buildFilesOf, dependenciesIn, languageLevelIn } from '../settings.js'
import type { JavaFile } from '../syntax/model.js'
import type { Orders } from './orders.js'
import { importsOnlyIn, onSides, OTHER, SIDES, spotOfImport, type Side, type Sides } from './units.js'

const whole = (side: Side, ...paths: string[]): { spots: Spot[] } => ({ spots: paths.map((path) => ({ path, side })) })

const changedByFolderName = perObject(({ changed }: OpenChange) =>
  groupBy(changed, (path) => baseNameOf(folderOf(path))),
)

/** A package that a wildcard or a module names must hold a class. */
function orderPackage(orders: Orders, side: Side, name: string, user: { spots: Spot[] }): void {
  const { change } = orders
  const namesakes = changedByFolderName(change).get(name.slice(name.lastIndexOf('.') + 1)) ?? []
  const classes = namesakes.filter((path) => isInPackage(path, name) && change[side].has(path))
  const lasts = (path: string): boolean => isInPackage(path, name) && change[OTHER[side]].has(path)
  if (classes.some((path) => change[side].filesIn(folderOf(path)).some(lasts))) return
  orders.serve(side, whole(side, ...classes), user, `the package ${name} must not be empty`, { isChoice: true })
}

/** The build files and module declarations above a file that give it, on one side, a library which the other lacks. */
async function providersOf({ change }: Orders, path: string, side: Side): Promise<string[]> {
  const modules = change[side].named('module-info.java').filter((found) => path.startsWith(folderOf(found)))
  const paths = [...buildFilesOf(path, change[side]), ...modules]
  const lists = await Promise.all(
    paths.map((found) => onSides(async (at) => dependenciesIn(await change[at].read(found)))),
  )
  return paths.filter((_, index) => lists[index]?.[side].some((entry) => !lists[index]?.[OTHER[side]].includes(entry)))
}

async function orderImportsOf(
  orders: Orders,
  path: string,
  files: Sides<JavaFile | undefined>,
  side: Side,
): Promise<void> {
  const { change, unitsByPath, offersByName } = orders
  const file = files[side]
  if (!file) return
  const providers = await providersOf(orders, path, side)
  const packages = files[OTHER[side]] ? [file.packageName, ...file.imports.map(({ name }) => name)] : []
  const moduleOf = (source: string): string | undefined => buildFilesOf(source, change[side])[0]
  for (const found of importsOnlyIn(files, side)) {
    const users = (unitsByPath.get(path) ?? []).filter((unit) =>
      unit.uses[side].some(({ meaning }) => meaning.via === found),
    )
    const statement = { spots: [spotOfImport(path, side, found)] }
    const user = { spots: [...statement.spots, ...users.flatMap(({ spots }) => spots)] }
    const { type, members = [], from = type } = await resolverOf(change[side]).imported(found, file)
    if (!from && found.word === undefined) orderPackage(orders, side, found.name, user)
    const names = [found.word, from?.name, ...members.map(({ name }) => name)]
    for (const { unit, own } of new Set(names.flatMap((name) => offersByName.get(name ?? '') ?? []))) {
      if (
        own[side].some(
          (member) => members.includes(member) || (member === from?.heading && !unit.owner.after?.heading.stub),
        )
      )
        orders.serve(side, unit, statement, `${path} imports ${unit.label}`)
      const rival = unit.owner[OTHER[side]] ? undefined : unit.owner[side]
      if (rival && rival !== from && unit.label === found.word && packages.includes(rival.file.packageName))
        orders.serve(side, statement, unit, `${rival.id} would hide what ${path} means by ${found.word}`)
    }
    if (from && moduleOf(from.file.path) === moduleOf(path)) continue
    const needed = providers.filter((provider) => provider.endsWith('.java') || !found.name.startsWith('java.'))
    orders.serve(side, whole(side, ...needed), user, `${path} imports ${found.name}, and the dependencies change`)
  }
  for (const [directive, name = ''] of textOf(file.text, file.module).matchAll(/\b(?:exports|opens)\s+([\w.]+)/g)) {
    const isOneSided = !new RegExp(String.raw`${directive}[\s;]`).test(files[OTHER[side]]?.text ?? '')
    if (isOneSided) orderPackage(orders, side, name, whole(side, path))
  }
}

/** What an import names must be there, and on the class path. */
export async function orderImports(orders: Orders): Promise<void> {
  const { change } = orders
  for (const path of change.changed) {
    const files = await onSides((side) => readFile(change[side], path))
    for (const side of SIDES) await orderImportsOf(orders, path, files, side)
    for (const build of files.after ? buildFilesOf(path, change.after) : []) {
      const { before, after } = await onSides(async (side) => languageLevelIn(await change[side].read(build)))
      if (before !== after)
        orders.serve('after', whole('after', build), whole('after', path), `${build} sets the version of Java`)
    }
  }
}
