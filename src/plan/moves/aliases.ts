import { type Compatibility, compareSignatures, type SameType } from '../../languages/kit/signatures.js'
import type { Parameter, Signature } from '../../languages/layout.js'
import type { SourceTree } from '../../languages/source-tree.js'
import type { Change } from '../changes/change.js'
import { isNamed, trace, wordFor } from '../changes/places.js'
import { layoutOf, usesOf } from '../changes/readings.js'

/** How many aliases of aliases are followed. */
const MAX_DEPTH = 3

async function alternativesOf(tree: SourceTree, path: string, type: string, depth = 0): Promise<string[]> {
  if (depth === MAX_DEPTH || !/^[\w$]+$/.test(type)) return [type]
  const use = (await usesOf(tree, path)).filter(isNamed).find((found) => wordFor(found) === type)
  const home = (use && (await trace(tree, use)).at(-1)) ?? { path, name: type }
  const { alternatives } = (await layoutOf(tree, home.path))?.blocks.find(({ name }) => name === home.name) ?? {}
  if (!alternatives) return [type]
  return (await Promise.all(alternatives.map((one) => alternativesOf(tree, home.path, one, depth + 1)))).flat()
}

/** The signature with each parameter's type aliases replaced by what they stand for. */
async function withoutAliases(tree: SourceTree, path: string, signature: Signature): Promise<Signature> {
  const spellOut = async (parameter: Parameter): Promise<Parameter> => ({
    ...parameter,
    types: (await Promise.all(parameter.types.map((type) => alternativesOf(tree, path, type)))).flat(),
    fields: parameter.fields && (await Promise.all(parameter.fields.map(spellOut))),
  })
  return { ...signature, parameters: signature.parameters && (await Promise.all(signature.parameters.map(spellOut))) }
}

/** Like `compareSignatures`, but sees that an alias for a union still takes the old type. */
export async function compareThroughAliases(
  { before, after }: Pick<Change, 'before' | 'after'>,
  old: { path: string; signature: Signature },
  next: { path: string; signature: Signature },
  same: SameType,
): Promise<Compatibility> {
  const verdict = compareSignatures(old.signature, next.signature, same)
  if (verdict !== 'different' || !same(old.signature.result, next.signature.result)) return verdict
  const [was, is] = await Promise.all([
    withoutAliases(before, old.path, old.signature),
    withoutAliases(after, next.path, next.signature),
  ])
  return compareSignatures(was, is, same) === 'wider' ? 'wider' : 'different'
}
