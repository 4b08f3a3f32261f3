import type { Node } from 'oxc-parser'
import type { BridgeDeprecation } from '../../../bridges.js'
import { above, markOf } from '../../../kit/bridge-text.js'
import { lineEnd, type Replacement } from '../../../spans.js'
import { readSource, type Source } from '../../syntax/facts.js'
import { isTypeScript } from '../../syntax/file-kinds.js'
import { isFunction } from '../../syntax/nodes.js'
import { commentText, Style } from '../style.js'
import { warnHelper } from '../warnings.js'
import { locate } from './locate.js'

const NAMES = { warned: 'warnedOfOldCalls', warn: 'warnOfOldCall', wrap: '' }

/** The helper goes below the imports, so that it is there for calls that are made as the file loads. */
function helperFor({ text, program, links }: Source, path: string, style: Style): Replacement[] {
  if (text.includes(`function ${NAMES.warn}(`)) return []
  const isOpening = (node: Node): boolean =>
    ('directive' in node && !!node.directive) || links.some(({ statement }) => statement === node)
  const firstCode = program.body.findIndex((node) => !isOpening(node))
  const last = program.body[firstCode - 1]
  const code = warnHelper(style, NAMES, isTypeScript(path))
  const at = last
    ? lineEnd(text, last.end)
    : (/^\ufeff?(?:#!.*\r?\n|\/\/\/? *[@<].*\r?\n)*/.exec(text)?.[0].length ?? 0)
  return [{ start: at, end: at, text: last ? `\n\n${code}` : `${code}\n\n` }]
}

/** A tag for editors and linters, and where the stub has a body, a warning when it first runs. */
export function deprecate({ path, bridge, stub, message }: BridgeDeprecation): Replacement[] {
  const { text } = stub
  const source = readSource(text, path)
  const style = new Style([source])
  const warning = style.statement(`${NAMES.warn}(${style.string(message)})`)
  const helper = helperFor(source, path, style)
  if (bridge.kind === 'parameters') {
    const [, old] = /\? (\S+) :/.exec(text.slice(text.indexOf('const form = args.length', stub.end))) ?? []
    const start = text.indexOf('return Reflect.apply(form', stub.end)
    const isOpen = start !== -1 && !text.slice(stub.end, start).includes(NAMES.warn)
    return isOpen ? [...helper, above({ text, start }, [`if (form === ${old}) ${warning}`])] : []
  }
  const mark = `${markOf(bridge)} */`
  const markAt = text.slice(0, stub.start).trimEnd().length - mark.length
  if (!text.startsWith(mark, markAt)) return []
  const end = markAt + mark.length - 2
  const tag = { start: end, end, text: `@deprecated ${commentText(message)} ` }
  const node = locate(source, stub)?.node
  const value =
    node?.type === 'AssignmentExpression'
      ? node.right
      : node && 'value' in node && 'key' in node
        ? node.value
        : undefined
  const [first] = value && isFunction(value) && value.body?.type === 'BlockStatement' ? value.body.body : []
  return first ? [...helper, tag, above({ text, start: first.start }, [warning])] : [tag]
}
