import { spanOf, textOf } from '../../spans.js'
import type { Capture } from './captures.js'
import { contains, type Declaration, KINDS, MARKS, segmentsOf } from './source.js'

const rankOf = (name: string): number => (KINDS as readonly string[]).indexOf(name) + 1 || KINDS.length + 1

function addPart(text: string, declaration: Declaration, part: Capture): void {
  const { name } = part
  const { body, parameters, names, annotations } = declaration
  const mark = MARKS.find((found) => found === name)
  if (name === 'parent') declaration.parents.push(segmentsOf(textOf(text, part)).at(-1) ?? '')
  // What lies in the body or the parameters describes something else, such as a lambda.
  else if ([body, parameters].some((span) => span && span.start > declaration.start && contains(span, part))) return
  else if (mark === 'private' && annotations.some((span) => contains(span, part))) return
  else if (mark) declaration.marks.add(mark)
  else if (name === 'name' && !names.some((known) => contains(known, part))) names.push(spanOf(part))
  else if (name === 'alias') declaration.alias = textOf(text, part)
  else if (name === 'annotation') declaration.annotations.push(spanOf(part))
  else if (name === 'parameters' || name === 'body') declaration[name] ??= spanOf(part)
}

/** A declaration without a name, such as an anonymous struct, leaves what is inside it to the one around it. */
function withoutNameless(declarations: readonly Declaration[], outer?: Declaration): Declaration[] {
  return declarations.flatMap((found) => {
    if (!found.names.length && found.kind !== 'namespace') return withoutNameless(found.inner, outer)
    found.outer = outer
    found.inner = withoutNameless(found.inner, found)
    return [found]
  })
}

/** Nests the captures by their spans. Where a node is captured as several kinds, the first of `KINDS` wins. */
export function nestDeclarations(text: string, captures: readonly Capture[]): Declaration[] {
  const top: Declaration[] = []
  let open: Declaration | undefined
  const ordered = captures.toSorted((a, b) => a.start - b.start || b.end - a.end || rankOf(a.name) - rankOf(b.name))
  for (const capture of ordered) {
    while (open && !contains(open, capture)) open = open.outer
    const kind = KINDS.find((found) => found === capture.name)
    // A body may be no longer than its one statement.
    const isBodyOfOuter = capture.name === 'body' && open && open.kind !== 'conditional' && contains(capture, open)
    const owner = isBodyOfOuter ? open?.outer : open
    if (!kind) {
      if (owner) addPart(text, owner, capture)
    } else if (!open || !contains(capture, open)) {
      const { start, end } = capture
      const marks: Declaration['marks'] = new Set()
      const declaration: Declaration = {
        start,
        end,
        kind,
        outer: open,
        inner: [],
        names: [],
        marks,
        parents: [],
        annotations: [],
      }
      ;(open?.inner ?? top).push(declaration)
      open = declaration
    }
  }
  return withoutNameless(top)
}

/** The declarations and all inside them, in the order of the text. */
export function withInner(declarations: readonly Declaration[]): Declaration[] {
  return declarations.flatMap((found) => [found, ...withInner(found.inner)])
}
