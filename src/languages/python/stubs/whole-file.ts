import { posix } from 'node:path'
import { targetsOf } from '../../kit/stub-index.js'
import { baseNameOf, folderOf, foldersAbove } from '../../source-tree.js'
import { isPackageFile, isUnder, moduleIdOf } from '../resolution/modules.js'
import type { OpenStub } from './open-stub.js'
import { routeTo, starredNames, type Forwarding } from './forwarders.js'
import { describeMoves, forwardingLines, routeText } from './forwarding-code.js'
import type { Kept } from './kept.js'
import { absoluteSpecifier, displayName } from './spelling.js'
import { bracketed, commentLines, headerOf, importStatements, indented, UNSORTED } from './style.js'

/** Why no file can stand at the old path. */
export function obstacleToWholeStub({ path, after, request: { stub } }: OpenStub): string | undefined {
  if (baseNameOf(path) === 'conftest.py') return 'pytest would load its fixtures and hooks twice'
  const id = moduleIdOf(path)
  const isHidden = foldersAbove(id).some(
    (folder) => after.tree.has(`${folder}.py`) && !after.modules.packageFile(folder),
  )
  const targets = targetsOf(stub)
  const hasNamesake = isPackageFile(path)
    ? after.tree.has(`${id}.py`)
    : after.modules.packageFile(id) !== undefined || targets.some((target) => isUnder(target, id))
  return isHidden || hasNamesake ? 'a module and a package would have the same name' : undefined
}

/** Running the old script runs the new one. */
function scriptLines({ path, old, after, habit, style, request }: OpenStub): string[] {
  const { movedTo } = request.stub
  if (!movedTo || !(old.source.hasMainGuard || baseNameOf(path) === '__main__.py')) return []
  const name = after.modules.packageFile(folderOf(movedTo)) && absoluteSpecifier(after.modules, path, movedTo, habit)
  const main = style.string('__main__')
  const relative = style.string(posix.relative(`/${folderOf(path)}`, `/${movedTo}`))
  const run =
    name && old.source.imports.some(({ specifier }) => specifier.startsWith('.'))
      ? ['import runpy', '', `runpy.run_module(${style.string(name)}, run_name=${main}, alter_sys=True)`]
      : [
          'import os',
          'import runpy',
          'import sys',
          '',
          `script = os.path.join(os.path.dirname(os.path.abspath(__file__)), ${relative})`,
          'sys.path.append(os.path.dirname(script))',
          `runpy.run_path(script, run_name=${main})`,
        ]
  return [`if __name__ == ${main}:`, ...indented([...run, 'raise SystemExit']), '']
}

/** The stub of a file that the change deletes. */
export async function wholeText(opened: OpenStub, forwarding: Forwarding, kept: Kept): Promise<string> {
  const { old, path, after, style, habit, request } = opened
  const { movedTo, forwards } = request.stub
  const { forwarders, submodules } = forwarding
  const elsewhere = describeMoves(
    after,
    forwards.filter(({ to }) => to.path !== movedTo),
    habit.roots,
  )
  const moves = movedTo ? [`Moved to ${displayName(after.modules, movedTo, habit.roots)}`, ...elsewhere] : elsewhere
  const lines = (moves.length > 0 ? moves : ['Kept until its callers have moved']).flatMap((clause) =>
    commentLines(`${clause}.`),
  )
  if (kept.statements.length > 0) lines.push(...(old.text.match(/^from __future__ import [\w, ]+\b/gm) ?? []))
  const script = scriptLines(opened)
  lines.push(...script, ...importStatements(kept.imports, UNSORTED).flat())

  const route = movedTo === undefined ? undefined : await routeTo(opened, movedTo)
  lines.push(...forwardingLines(opened, forwarding, old.source.dynamic ? route : undefined, 0))
  if (old.source.exportList) {
    const provided = new Set([
      ...starredNames(opened, forwarding),
      ...submodules.filter((name) => old.source.exportList?.names.includes(name)),
    ])
    lines.push(
      '',
      ...bracketed(
        '__all__ = [',
        Array.from(provided, (name) => style.string(name)),
        ']',
      ),
    )
  }
  // Importing the old module has the effects that it always had, even where no forwarder loads the new one.
  const loadsIt = forwarders.some(({ to, lazy }) => to.path === movedTo && !lazy)
  if (route && !loadsIt && !/(?:^|\/)__main__\.py$|\.pyi$/.test(path)) {
    if (!lines.at(-1)?.startsWith('#')) lines.push('', '')
    lines.push('import importlib  # noqa: E402', '', `importlib.import_module(${routeText(style, route)}, __package__)`)
  }
  const header = headerOf(old.text)
  const gap = header.trim() ? style.lineEnding.repeat(header.endsWith('\n') ? 1 : 2) : ''
  return header + gap + style.finish(lines).trimEnd() + style.lineEnding
}
