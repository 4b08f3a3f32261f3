import type { BridgeDeprecation, BridgeRequest, WrittenBridge } from '../../../bridges.js'
import { above, codeOf, markOf } from '../../../kit/bridge-text.js'
import { nameMaker } from '../../../kit/fresh-names.js'
import type { Refused } from '../../../kit/kept-code.js'
import { lineStart, type Replacement } from '../../../spans.js'
import { memberLists, SIGNATURE_CHECKS } from '../reflection.js'
import { Style } from '../style.js'
import { type Location, yields } from './locate.js'

const BY_KEYWORD = '_accepts_old_keywords'
const BY_FIT = '_accepts_old_calls'
/** Ends the name of the decorator for a coroutine function, which must stay one for code that asks. */
const FOR_ASYNC = '_async'

/** The decorator that stands between callers and a function's new form. Both kinds share their frame. */
function decoratorLines(name: string, isTyped: boolean, isAsync: boolean): string[] {
  const typed = (annotation: string): string => (isTyped ? annotation : '')
  const [any, gives] = [typed(': Any'), typed(' -> Any')]
  const dispatch =
    name === BY_KEYWORD
      ? ['for old in renamed.keys() & kwargs.keys():', '\tkwargs[renamed[old]] = kwargs.pop(old)']
      : ['try:', '\tfits(*args, **kwargs)', 'except TypeError:', '\tform = old', 'else:', '\tform = new']
  return [
    '# Stub: lets a function take its old arguments too.',
    `def ${name}${isAsync ? FOR_ASYNC : ''}(${name === BY_KEYWORD ? `**renamed${typed(': str')}` : `old${any}`})${gives}:`,
    '\timport functools',
    ...(name === BY_FIT ? ['\timport inspect'] : []),
    '',
    `\tdef decorate(new${any})${gives}:`,
    ...(name === BY_FIT ? ['\t\tfits = inspect.signature(new).bind', ''] : []),
    '\t\t@functools.wraps(new)',
    `\t\t${isAsync ? 'async ' : ''}def call(*args${any}, **kwargs${any})${gives}:`,
    ...dispatch.map((line) => `\t\t\t${line}`),
    `\t\t\treturn ${isAsync ? 'await ' : ''}${name === BY_KEYWORD ? 'new' : 'form'}(*args, **kwargs)`,
    '',
    '\t\treturn call',
    '',
    '\treturn decorate',
  ]
}

/** Where the comments start that stand directly above an offset. */
function commentStart(text: string, offset: number): number {
  const previous = lineStart(text, Math.max(0, lineStart(text, offset) - 1))
  const isComment = previous < lineStart(text, offset) && /^\s*#(?!!|.*coding[:=])/.test(text.slice(previous, offset))
  return isComment ? commentStart(text, previous + text.slice(previous).search(/#/)) : offset
}

/** The new form gets a decorator, which renames old keywords or hands an old call to a copy of the old form. */
export function acceptOldCalls({ bridge, old, next }: BridgeRequest, location: Location): WrittenBridge | Refused {
  const { text } = next
  const { outermost, statement, definition, decorators, owner } = location
  if (!definition || statement.start !== next.start) return { reason: 'it is not defined with def' }
  const [, oldDecorators = '', oldCode = ''] = /^([^]*?)((?:async\s+)?def\s[^]*)$/.exec(codeOf(old)) ?? []
  const isPlain = decorators.every((name) => /^(?:static|class)method$/.test(name))
  if (!isPlain || oldDecorators.trim() !== text.slice(next.start, definition.start).trim()) {
    return { reason: 'its decorators may depend on its parameters' }
  }
  const isAsync = text.startsWith('async', definition.start)
  if (isAsync !== oldCode.startsWith('async')) return { reason: 'only one form is async' }
  if (yields(definition)) return { reason: 'it would no longer be a generator to code that asks' }

  const style = new Style(text)
  const kind = bridge.keywords ? BY_KEYWORD : BY_FIT
  const decorator = isAsync ? kind + FOR_ASYNC : kind
  const copy = nameMaker(text)(`_old_${bridge.name.replace(/^_+|_+$/g, '')}`)
  const mark = `# ${markOf(bridge)}`
  const edits: Replacement[] = []
  const helperAt = text.indexOf(`def ${decorator}(`)
  const insert = (offset: number, lines: readonly string[]): number =>
    edits.push(above({ text, start: commentStart(text, offset) }, lines))
  const isTyped = next.signature?.parameters?.some(({ types }) => types.length > 0) ?? false
  const lacksAny = isTyped && !/^from typing import (?:\([^)]*|.*)\bAny\b/m.test(text.slice(0, outermost.start))
  const imports = lacksAny ? ['from typing import Any  # noqa: E402', '', ''] : []
  if (helperAt === -1)
    insert(outermost.start, [...imports, style.finish(decoratorLines(kind, isTyped, isAsync)), '', ''])
  else if (helperAt > next.start) return { reason: 'the stub that it needs is defined below it' }
  if (!bridge.keywords)
    insert(statement.start, [mark, oldCode.replace(/(def\s+)\w+/, `$1${copy}`), '', ...(owner ? [] : [''])])
  const given = bridge.keywords?.map(([from, to]) => `${from}=${style.string(to)}`).join(', ') ?? copy
  edits.push(above({ text, start: definition.start }, [...(bridge.keywords ? [mark] : []), `@${decorator}(${given})`]))
  const visibleTo = [...SIGNATURE_CHECKS, ...(owner && !bridge.keywords ? memberLists(bridge.owner) : [])]
  return { edits, helpers: bridge.keywords ? [decorator] : [copy, decorator], visibleTo }
}

/** The decorator warns for every function that has it. */
export function warnInDecorator({ bridge, stub: { text } }: BridgeDeprecation): Replacement[] {
  const style = new Style(text)
  const helperAt = text.indexOf(`def ${bridge.helpers?.at(-1)}(`)
  const start = text.indexOf(bridge.keywords ? 'kwargs[renamed[old]]' : 'form = old', helperAt)
  if (helperAt === -1 || start === -1 || text.slice(helperAt, start).includes('warnings.warn')) return []
  const message = bridge.keywords
    ? '{old} of {new.__qualname__} is deprecated; use {renamed[old]} instead.'
    : 'This form of {new.__qualname__} is deprecated; pass the new arguments instead.'
  const lines = [
    'import warnings',
    '',
    `message = f${style.string(message)}`,
    'warnings.warn(message, DeprecationWarning, stacklevel=2)',
  ]
  return [above({ text, start }, lines)]
}
