import { groupBy } from '../../collections.js'
import type { Language } from '../../languages/language.js'
import type { ImportItem, Reference } from '../../languages/layout.js'
import { lineEndingOf } from '../../languages/spans.js'
import { type Side, SIDES } from '../changes/change.js'
import { startingIn } from '../changes/readings.js'
import { flatten, type Pair, sectionOf, spansOf, textOf, type Texts } from './alignment.js'
import { gapBetween } from './gaps.js'
import { type Import, isImport, itemsOf, keyOfItem } from './imports.js'
import { isImportWrapper } from './sections.js'

/** A file whose two versions have been matched section by section. */
export interface AlignedFile {
  /** Missing for a text file, which has no imports. */
  language?: Language | undefined
  texts: Texts
  root: Pair
  imports: readonly Import[]
  references: Record<Side, readonly Reference[]>
  /** Mends what mixing the versions leaves wrong, such as the commas of JSON. */
  finish?: (state: string) => string
}

interface Rendered {
  text: string
  side: Side
}

/** A block that only wraps imports is no piece: it is there for as long as one of them is. */
function followsImports(pair: Pair): boolean {
  return pair.piece === undefined && isImportWrapper(sectionOf(pair))
}

class Renderer {
  readonly #file: AlignedFile
  readonly #landed: ReadonlySet<string>
  readonly #lineEnding: string
  readonly #imports: Map<Pair, Import[]>

  constructor(file: AlignedFile, landed: ReadonlySet<string>) {
    this.#file = file
    this.#landed = landed
    this.#lineEnding = lineEndingOf(file.texts.after)
    this.#imports = groupBy(this.#presentImports(), ({ pair }) => pair)
  }

  async render(pair: Pair): Promise<Rendered | undefined> {
    if (isImport(pair)) return this.#renderImport(pair)
    const isWrapper = followsImports(pair)
    const side = isWrapper && !pair.before ? 'after' : this.#sideOf(pair)
    const [section, text] = [pair[side], this.#file.texts[side]]
    if (!section) return undefined
    if (!pair.children || !section.body) return { side, text: this.#ended(textOf(text, [section])) }
    const inside = await this.#renderAll(pair.children)
    if (isWrapper && !inside) return undefined
    return { side, text: this.#ended(textOf(text, [section.body.head]) + inside + textOf(text, [section.body.tail])) }
  }

  #sideOf({ piece }: Pick<Pair, 'piece'>): Side {
    return piece !== undefined && this.#landed.has(piece) ? 'after' : 'before'
  }

  /** Each import that the code in this state refers to, and each that its own version keeps without that. */
  #presentImports(): Import[] {
    const { root, imports, references } = this.#file
    const referred = new Set<string>()
    const refer = (pair: Pair, side: Side): void => {
      for (const { name } of startingIn(references[side], spansOf(pair, side))) referred.add(name)
    }
    const isPresent = (found: Import): boolean =>
      (found.piece === undefined || this.#sideOf(found) === found.side) &&
      (found.isUnconditional || referred.has(found.item.word ?? ''))

    const pairs = flatten(root)
    for (const pair of pairs) if (!isImport(pair) && !followsImports(pair)) refer(pair, this.#sideOf(pair))
    for (const wrapper of pairs.filter(followsImports)) {
      const holdsAny = imports.some((found) => wrapper.children?.includes(found.pair) && isPresent(found))
      if (holdsAny) refer(wrapper, wrapper.before ? 'before' : 'after')
    }
    return imports.filter(isPresent)
  }

  /** The statement as one of the versions has it, or else as the language writes it. */
  async #renderImport(pair: Pair): Promise<Rendered | undefined> {
    const { texts, language } = this.#file
    const items = this.#imports.get(pair)?.map(({ item }) => item)
    if (!items) return undefined
    const keysOf = (list: readonly ImportItem[]): string => String(list.map((item) => keyOfItem(pair, item)).sort())
    const versions = (['after', 'before'] as const).flatMap((side) => {
      const [section, block] = [pair[side], pair[side]?.blocks[0]]
      return section && block ? [{ side, section, block, text: texts[side] }] : []
    })
    const exact = versions.findLast(({ side }) => keysOf(itemsOf(pair, side)) === keysOf(items))
    const { side, section, block, text } = exact ?? (versions[0] as (typeof versions)[number])
    const statement =
      exact || !language ? textOf(text, [block]) : await language.writeImport({ items, models: versions })
    return {
      side,
      text: this.#ended(text.slice(section.start, block.start) + statement + text.slice(block.end, section.end)),
    }
  }

  async #renderAll(pairs: readonly Pair[]): Promise<string> {
    const rendered = await Promise.all(pairs.map((pair) => this.render(pair)))
    const present = rendered.flatMap((section, at) => (section ? { ...section, at } : []))
    const withGaps = present.map((section, index) => {
      const previous = present[index - 1]
      return (previous ? gapBetween(pairs, previous, section, this.#lineEnding) : '') + section.text
    })
    return withGaps.join('')
  }

  #ended(text: string): string {
    return text === '' || text.endsWith('\n') ? text : text + this.#lineEnding
  }
}

/** The file once the named pieces have landed, and no others. Missing where it does not exist then. */
export async function renderFile(file: AlignedFile, landed: ReadonlySet<string>): Promise<string | undefined> {
  const rendered = await new Renderer(file, landed).render(file.root)
  const endsLine = SIDES.some((side) => file.texts[side].endsWith('\n'))
  const text = rendered && (file.finish?.(rendered.text) ?? rendered.text)
  return endsLine ? text : text?.replace(/\r?\n$/, '')
}
