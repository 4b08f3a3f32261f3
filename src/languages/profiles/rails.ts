import type { Constraint, OpenChange, Spot } from '../constraints.js'

const MIGRATION = /^(.*?)db\/\w*migrate\/[^/]+$/
const CONTROLLER = /^(.*?)app\/(?:controllers\/(.+)_controller|mailers\/(.+))\.rb$/

/** `HTTPClient` as `http_client`, which is how Rails names a constant's file. */
export function underscore(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase()
}

/** The same for a table, its model and an association: `line_items`, `LineItem`, `line_item_id`. */
function stemOf(word: string): string {
  return underscore(word).replace(/(?:_ids?|ies|es|s|y|e)$/, '')
}

const whole = (path: string): Spot[] => [{ path, side: 'after' }]

/** The places where the new version of a file spells one of the stems, on a line that the old one lacks. */
async function spotsOf({ before, after }: OpenChange, path: string, stems: ReadonlySet<string>): Promise<Spot[]> {
  const [old = '', text = ''] = await Promise.all([before.read(path), after.read(path)])
  const oldLines = new Set(old.split(/\r?\n/))
  return [...text.matchAll(/^.+/gm)]
    .filter(([line]) => !oldLines.has(line) && line.match(/\w+/g)?.some((word) => stems.has(stemOf(word))))
    .map(({ index }) => ({ path, side: 'after', offset: index }))
}

/** A migration lands with the schema, and before the code that names its tables and columns. */
async function orderMigration(change: OpenChange, path: string, root: string): Promise<Constraint[]> {
  const text = (await change.after.read(path)) ?? ''
  const names = text.matchAll(/\b(?:create_table|t\.\w+|(?:add|rename)_(?:column|reference)\W+\w+)\W+(\w+)/g)
  const stems = new Set(Array.from(names, ([, name = '']) => stemOf(name)))
  const code = change.changed.filter((other) => !other.startsWith(`${root}db/`))
  const users = (await Promise.all(code.map((other) => spotsOf(change, other, stems)))).flat()
  const schema = ['schema.rb', 'structure.sql'].flatMap((name) => whole(`${root}db/${name}`))
  const reason = `the schema records ${path}`
  return [
    { firsts: whole(path), nexts: schema, reason },
    { firsts: schema, nexts: whole(path), reason },
    { firsts: whole(path), nexts: users, reason: `${path} changes the tables that the code uses` },
  ]
}

/** A new template comes before the action of its name, which renders it unasked. */
async function orderViews(change: OpenChange, path: string, folder: string): Promise<Constraint[]> {
  const text = (await change.after.read(path)) ?? ''
  const views = change.after.filesIn(folder).filter((view) => !change.before.has(view))
  return [...text.matchAll(/\bdef (\w+)/g)].map(({ 1: action, index }) => ({
    firsts: views.filter((view) => view.startsWith(`${folder}/${action}.`)).flatMap(whole),
    nexts: [{ path, side: 'after', offset: index }],
    reason: `${path} renders the template of ${action}`,
  }))
}

/** What Rails finds by convention, with no name in the code to show it. */
export async function orderRails(change: OpenChange): Promise<Constraint[]> {
  const found = change.changed.map(async (path): Promise<Constraint[]> => {
    const [migration, controller] = [MIGRATION.exec(path), CONTROLLER.exec(path)]
    if (migration) return orderMigration(change, path, migration[1] ?? '')
    if (!controller) return []
    const [, root, name = '', mailer = name] = controller
    const routes = `${root}config/routes.rb`
    const routed = await spotsOf(change, routes, new Set([stemOf(mailer.replace(/.*\//, ''))]))
    const views = await orderViews(change, path, `${root}app/views/${mailer}`)
    if (change.before.has(path)) return views
    return [...views, { firsts: whole(path), nexts: routed, reason: `${routes} leads to ${path}` }]
  })
  return (await Promise.all(found)).flat()
}
