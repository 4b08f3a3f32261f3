import type { Node } from 'oxc-parser'
import { dottedName, isFunction, stringOf } from './nodes.js'
import { textOf } from '../../spans.js'

const RUNNER = /^[xf]?(?:(it|test|specify|bench)|describe|suite|context)\b/
const MODIFIERS =
  /^(?:\.(?:only|skip|todo|each|for|skipIf|runIf|concurrent|sequential|serial|parallel|shuffle|fails|failing|fail|fixme))*$/

export interface TestCall {
  title: string
  /** A suite's statements. Missing for a test case. */
  body?: Extract<Node, { type: 'BlockStatement' }> | undefined
}

/** `it.each` for `it.each(rows)`, and for `it.each` before a table in a template. */
function calledName(callee: Node): string | undefined {
  if (callee.type === 'CallExpression') return calledName(callee.callee)
  if (callee.type === 'TaggedTemplateExpression') return calledName(callee.tag)
  if (callee.type !== 'MemberExpression' || callee.property.type !== 'Identifier') return dottedName(callee)
  return `${calledName(callee.object)}.${callee.property.name}`
}

/** The test case or suite that a statement declares. */
export function testCallOf(statement: Node, text: string): TestCall | undefined {
  if (statement.type !== 'ExpressionStatement') return undefined
  const { expression } = statement
  const call = expression.type === 'AwaitExpression' ? expression.argument : expression
  if (call.type !== 'CallExpression') return undefined
  const name = (calledName(call.callee) ?? '').replace(/^test\.(?=describe|suite)/, '')
  const [runner, testWord] = RUNNER.exec(name) ?? []
  const [first, ...rest] = call.arguments
  if (!runner || !MODIFIERS.test(name.slice(runner.length)) || !first || isFunction(first)) return undefined
  const callback = rest.find(isFunction)
  const title = stringOf(first)
  // Playwright's `test.skip(condition, reason)` acts on the tests around it.
  if (title === undefined && !callback) return undefined
  const body = !testWord && callback?.body?.type === 'BlockStatement' ? callback.body : undefined
  return { title: title ?? textOf(text, first), body }
}
