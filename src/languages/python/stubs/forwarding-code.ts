import { append } from '../../../collections.js'
import { series } from '../../../series.js'
import type { Forward } from '../../language.js'
import { foldersAbove } from '../../source-tree.js'
import { join } from '../resolution/modules.js'
import type { Resolver } from '../resolution/resolver.js'
import { type Source } from '../syntax/source.js'
import { displayName } from './spelling.js'
import { bracketed, importStatements, indented, type Importable, type Style, UNSORTED } from './style.js'
import type { OpenStub } from './open-stub.js'
import type { Forwarder, Forwarding, Route } from './forwarders.js'

const NAMES_SHOWN = 3

/** One clause for each module that names went to. */
export function describeMoves({ modules }: Resolver, forwards: readonly Forward[], roots: readonly string[]): string[] {
  const byTarget = new Map<string, string[]>()
  for (const { name, to } of forwards) append(byTarget, to.path, name === to.name ? name : `${name} (now ${to.name})`)
  return Array.from(
    byTarget,
    ([path, names]) => `${series(names, NAMES_SHOWN)} moved to ${displayName(modules, path, roots)}`,
  )
}

/** Imports `TYPE_CHECKING`, unless the file has by the offset. */
export function typeCheckingImport(source: Source | undefined, offset: number, pragmas = ''): string[] {
  const has = source?.bindings.get('TYPE_CHECKING')?.some(({ span }) => span.end <= offset)
  return has ? [] : [`from typing import TYPE_CHECKING${pragmas}${UNSORTED}`, '']
}

/** The last lines of a module's `__getattr__`. A star import asks it for `__all__`, and would miss its names otherwise. */
export function starAnswer(style: Style, names: string): string[] {
  return [
    `if name == ${style.string('__all__')}:`,
    `\treturn [key for key in [*globals(), ${names}] if not key.startswith(${style.string('_')})]`,
  ]
}

export function noSuchAttribute(style: Style): string {
  return `raise AttributeError(f${style.string('module {__name__!r} has no attribute {name!r}')})`
}

function importLines({ path, after }: OpenStub, forwarders: readonly Forwarder[]): string[] {
  // Type checkers take an import in a typed package for private unless it repeats the name.
  const typed = path.endsWith('.pyi') || foldersAbove(path).some((folder) => after.tree.has(join(folder, 'py.typed')))
  const lines = (some: readonly Forwarder[], dots: number): string[] => {
    const items = some.map(({ name, to, route }): Importable => ({
      specifier: route.specifier.slice(dots),
      name: to.name,
      alias: typed || name !== to.name ? name : undefined,
    }))
    return importStatements(items, `  # noqa: F401${UNSORTED}`).flat()
  }
  const either = forwarders.filter(({ route }) => route.maybeScript)
  return [
    ...lines(
      forwarders.filter(({ route }) => !route.maybeScript),
      0,
    ),
    ...(either.length > 0
      ? ['if __package__:', ...indented(lines(either, 0)), 'else:', ...indented(lines(either, 1))]
      : []),
  ]
}

/** The specifier as an argument of `import_module`. */
export function routeText(style: Style, { specifier, maybeScript }: Route): string {
  return style.string(specifier) + (maybeScript ? ` if __package__ else ${style.string(specifier.slice(1))}` : '')
}

function hookLines(
  { style, old, current }: OpenStub,
  lazy: readonly Forwarder[],
  submodules: readonly string[],
  rest: Route | undefined,
): string[] {
  const lines = ['from importlib import import_module', '']
  if (lazy.length > 0) {
    const entries = lazy.map(
      ({ name, to, route }) => `${style.string(name)}: (${routeText(style, route)}, ${style.string(to.name)})`,
    )
    lines.push(
      ...bracketed('moved = {', entries, '}'),
      'if name in moved:',
      '\tmodule, new_name = moved[name]',
      '\treturn getattr(import_module(module, __package__), new_name)',
    )
    if (!(current ?? old).source.exportList) lines.push(...starAnswer(style, '*moved'))
  }
  if (submodules.length > 0) {
    lines.push(
      ...bracketed(
        'if name in {',
        submodules.map((name) => style.string(name)),
        '}:',
      ),
      `\treturn import_module(${style.string('.')} + name, __name__)`,
    )
  }
  if (rest) {
    lines.push(
      `if not name.startswith(${style.string('__')}):`,
      `\treturn getattr(import_module(${routeText(style, rest)}, __package__), name)`,
    )
  }
  return ['', 'def __getattr__(name):', ...indented([...lines, noSuchAttribute(style)])]
}

/** The forwarders as lines of code that will stand at `offset`. `rest` is where to look for any other name. */
export function forwardingLines(
  opened: OpenStub,
  forwarding: Forwarding,
  rest: Route | undefined,
  offset: number,
): string[] {
  const { forwarders, submodules, stars } = forwarding
  const lazy = forwarders.filter((forwarder) => forwarder.lazy)
  const eager = [
    ...importStatements(stars, `  # noqa: F401,F403${UNSORTED}`).flat(),
    ...importLines(
      opened,
      forwarders.filter((forwarder) => !forwarder.lazy),
    ),
  ]
  if (opened.path.endsWith('.pyi') || (lazy.length === 0 && submodules.length === 0 && !rest)) return eager

  const why = lazy.some(({ route }) => route.cyclic)
    ? 'Looked up on use, as importing them here could close an import cycle.'
    : 'Looked up on use, as their values may change.'
  const guard =
    lazy.length > 0
      ? [`# ${why}`, 'if TYPE_CHECKING:', ...indented(importLines(opened, lazy)), 'else:']
      : ['if not TYPE_CHECKING:']
  return [
    ...typeCheckingImport(opened.current?.source, offset),
    ...(eager.length > 0 ? [...eager, ''] : []),
    ...guard,
    ...indented(hookLines(opened, lazy, submodules, rest)),
  ]
}
