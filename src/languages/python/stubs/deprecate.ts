import type { Stub } from '../../language.js'
import type { SourceTree } from '../../source-tree.js'
import { moduleAt } from '../resolution/modules.js'
import { resolverOf, type Resolver } from '../resolution/resolver.js'
import { displayName, habitOf } from './spelling.js'
import { indented, Style, withLast } from './style.js'
import { readInFull, type File } from './open-stub.js'
import { describeMoves, noSuchAttribute, starAnswer, typeCheckingImport } from './forwarding-code.js'

const HELPER = '_warn_on_first_use'

function warnOnImport(resolver: Resolver, stub: Stub, { text, source }: File, roots: readonly string[]): string {
  const style = new Style(text)
  const { movedTo, forwards, path } = stub
  const others = forwards.filter(({ name, to }) => to.path !== movedTo || to.name !== name)
  const clauses = describeMoves(resolver, others, roots)
  if (movedTo) clauses.unshift(`it moved to ${displayName(resolver.modules, movedTo, roots)}`)
  const opening = `${displayName(resolver.modules, path, roots)} is deprecated`
  if (text.includes(style.string(opening).slice(1, -1)) && text.includes('DeprecationWarning')) return text
  const module = source.bindings.has('warnings') ? '_warnings' : 'warnings'
  const lines = [
    `import warnings${module === 'warnings' ? '' : ` as ${module}`}  # noqa: E402`,
    '',
    `${module}.warn(`,
    ...indented([
      `${style.string(`${opening}: ${clauses.join('; ') || 'it will be removed'}`)},`,
      'DeprecationWarning,',
      'stacklevel=2,',
    ]),
    ')',
  ]
  return withLast(text, style.finish(lines), 2)
}

function warnOnUse({ modules }: Resolver, stub: Stub, { text, source }: File, roots: readonly string[]): string {
  // The module's own code reads its namespace directly, so a name that it uses must stay there.
  const ownUses = new Set(source.references.map(({ parts }) => parts[0]?.name))
  const module = displayName(modules, stub.path, roots)
  const fates = [
    ...stub.forwards.map(({ name, to }) => ({
      name,
      fate: `it moved to ${displayName(modules, to.path, roots)}.${to.name}`,
    })),
    ...stub.kept.map((name) => ({ name, fate: 'it will be removed' })),
  ].filter(({ name }) => !ownUses.has(name) && !modules.child(moduleAt(stub.path), name))
  if (fates.length === 0 || source.bindings.has(HELPER)) return text

  const style = new Style(text)
  const hook = [
    'if name in unwarned:',
    '\twarnings.warn(unwarned.pop(name), DeprecationWarning, stacklevel=2)',
    'if name in values:',
    '\treturn values[name]',
    ...(source.exportList ? [] : starAnswer(style, '*messages')),
    'if fallback:',
    '\treturn fallback(name)',
    noSuchAttribute(style),
  ]
  const helper = [
    'import warnings',
    '',
    '# Python asks __getattr__ only for names that the module lacks.',
    'values = {name: globals().pop(name) for name in messages if name in globals()}',
    `fallback = globals().get(${style.string('__getattr__')})`,
    'unwarned = dict(messages)',
    '',
    'def __getattr__(name):',
    ...indented(hook),
    '',
    'return __getattr__',
  ]
  const messages = fates.map(
    ({ name, fate }) => `${style.string(name)}: ${style.string(`${module}.${name} is deprecated: ${fate}`)},`,
  )
  const lines = [
    ...typeCheckingImport(source, text.length, '  # noqa: E402'),
    'if not TYPE_CHECKING:',
    '',
    ...indented([
      `def ${HELPER}(messages):`,
      ...indented(helper),
      '',
      `__getattr__ = ${HELPER}({`,
      ...indented(messages),
      '})',
    ]),
  ]
  return withLast(text, style.finish(lines), 2)
}

export async function deprecate(stub: Stub, tree: SourceTree): Promise<string> {
  const resolver = resolverOf(tree)
  const file = await readInFull(resolver, stub.path)
  if (!file || file.source.unsure || stub.path.endsWith('.pyi')) return file?.text ?? ''
  const { roots } = habitOf(resolver.modules, stub.path, file.source.imports)
  return (stub.whole ? warnOnImport : warnOnUse)(resolver, stub, file, roots)
}
