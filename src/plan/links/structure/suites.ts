import { OTHER_SIDE, type Side, SIDES } from '../../changes/change.js'
import { flatten, type Pair, sectionOf } from '../../pieces/alignment.js'
import type { DividedFile } from '../../pieces/divided-file.js'
import type { Piece } from '../../pieces/piece.js'
import { labelOf, type Links, type Evidence } from '../links.js'

/** Links what a file, class or suite has inside it. */
class ContainerLinker {
  readonly #file: DividedFile
  readonly #container: Pair
  readonly #links: Links
  readonly #children: readonly Pair[]
  readonly #descendants: readonly Pair[]
  readonly #why: Evidence

  constructor(file: DividedFile, container: Pair, links: Links) {
    this.#file = file
    this.#container = container
    this.#links = links
    this.#children = container.children ?? []
    this.#descendants = this.#children.flatMap(flatten)
    this.#why = { rule: 'structure', reason: `the tests of ${file.pieces[0]?.file.path} need what surrounds them` }
  }

  link(): void {
    const container = this.#container
    const isFile = container === this.#file.root
    const [heading] = isFile ? [] : this.#piecesOf([container])
    for (const side of SIDES.filter((at) => container[at])) {
      if (isFile || sectionOf(container).kind === 'suite') this.#linkSetUp(side)
      else this.#linkFields(side)
      if (heading) this.#linkHeading(heading, side)
    }
    if (container.before && container.after) this.#keepOccupied()
  }

  /** Hooks and fixtures serve each test beside and below them. */
  #linkSetUp(side: Side): void {
    const setUp = this.#children.filter((pair) => pair[side]?.kind === 'statement' || pair[side]?.kind === 'member')
    const changed = this.#piecesOf(setUp).filter(({ action }) => action !== 'ports')
    this.#links.serve(side, changed, this.#testsOn(side), { ...this.#why, rule: side === 'before' ? 'uses' : 'tests' })
  }

  /** A field with no default is there only while something gives it a value. */
  #linkFields(side: Side): void {
    const setterOf = (pair: Pair, at: Side): string | undefined => pair[at]?.blocks[0]?.setBy
    for (const pair of this.#children.filter((child) => setterOf(child, side) && !setterOf(child, OTHER_SIDE[side]))) {
      const setters = this.#piecesOf(this.#children.filter((child) => child[side]?.name === setterOf(pair, side)))
      const reason = `${sectionOf(pair).name} has no default, and must be given a value`
      this.#links.serve(side, setters, this.#piecesOf([pair]), { rule: 'structure', reason })
    }
  }

  /** A container comes with its first test or member and goes with its last. A changed heading may concern them all. */
  #linkHeading(heading: Piece, side: Side): void {
    const contents = this.#piecesOf(this.#descendants.filter((pair) => pair[side]))
    if (!this.#container[OTHER_SIDE[side]]) {
      const tests = this.#testsOn(side)
      const occupants = tests.length ? tests : contents
      this.#links.serve(side, heading, contents, this.#why)
      if (side === 'after') this.#links.choose(occupants, [heading], this.#why)
      else this.#links.choose([heading], occupants, this.#why)
    } else if (heading.action !== 'ports') {
      const changed = contents.filter(({ action }) => action !== 'ports')
      this.#links.tie(heading, changed, {
        rule: 'structure',
        reason: `the members of ${labelOf(heading)} may depend on its heading`,
      })
    }
  }

  /** Where all that it holds is replaced, something new arrives before the last old thing goes. */
  #keepOccupied(): void {
    const tests = this.#descendants.filter((pair) => sectionOf(pair).kind === 'test')
    const occupants = tests.length ? tests : this.#children
    if (occupants.some(({ before, after }) => before && after)) return
    const on = (side: Side): Piece[] => this.#piecesOf(occupants.filter((pair) => pair[side]))
    this.#links.choose(on('after'), on('before'), this.#why)
  }

  #testsOn(side: Side): Piece[] {
    return this.#piecesOf(this.#descendants.filter((pair) => pair[side]?.kind === 'test'))
  }

  #piecesOf(pairs: readonly Pair[]): Piece[] {
    const names = new Set(pairs.map(({ piece }) => piece))
    return this.#file.pieces.filter(({ name }) => names.has(name))
  }
}

/** A suite or class holds its tests or members, is never empty, and sets up for each of them. */
export function linkSuites(file: DividedFile, links: Links): void {
  for (const pair of flatten(file.root)) if (pair.children) new ContainerLinker(file, pair, links).link()
}
