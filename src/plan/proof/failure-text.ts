import { compoundsIn, pathsIn } from '../changes/words.js'

const MOST_CHARACTERS = 4 * 1024 * 1024
const LONGEST_LINE = 2000
const DEEPEST_PATH = 20

// oxlint-disable-next-line no-control-regex
const DECORATION = /\x1b\[[\d;?]{0,40}[A-Za-z]|^\ufeff?\d{4}-\d\d-\d\dT[\d:.]{8,20}Z /g
/** Test runners name what passed too, and coverage tables name every file. */
const GOOD_NEWS =
  /^\s{0,40}(?:PASS\b|ok\s|[✓✔√○]|--- (?:PASS|SKIP)|=== [A-Z]|\?\s|##\[(?:group|command|debug|warning)|\[command\])|\bPASSED\b|\.py [.sx]{1,200}\s{0,200}(?:\[|$)|\|\s{0,9}[\d.]{1,6} \||\d%$/
const COMPARISON = /expect|receiv|actual|assert|\bgot\b|\bwant|[!=]=/i
const COMPLAINT = /error|exception|fail|panic|fatal|missing|cannot|^E |:\d+: /i
const INSTALLED = /node_modules\/|site-packages\/|dist-packages\//
const PATH = /(?<![\w@.+/-])[\w@.+-]*\/[\w@.+/-]*/g
const POSITION = /:\d+|\(\d+,\d+\)|^[\s>]{0,40}\d+ \|/g
/** Of a word that only the code or the chatter around an error has. */
const BYSTANDER_WEIGHT = 0.4
/** What tools print, and code has, whatever went wrong. */
const STOCK_WORDS = new Set(
  `actual and any are args as assert async at await bool boolean call cannot case catch class code const def default else
  equal err error errorf exception exist exit expect expected export exports fail failed failure false fatal fatalf file
  find fmt for found from func function got has if import in index int interface internal is it key len let line main message
  module name new nil no node none not null number object of on or package process property raise received require result
  return run self src str string struct suite test testing tests the this throw time to tobe toequal total true try type
  undefined value var want was with`.split(/\s+/),
)

/** The paths and words in a failed check's output. The text is anyone's, so things are only ever looked up in it. */
export class FailureText {
  readonly #words = new Map<string, number>()
  readonly #paths = new Set<string>()
  /** Every tail of each path, since tools print them from all sorts of roots. */
  readonly #tails = new Set<string>()

  constructor(output: string) {
    for (const raw of output.slice(-MOST_CHARACTERS).split(/[\r\n]+/)) {
      const line = raw.slice(0, LONGEST_LINE).replace(DECORATION, '').replaceAll('\\', '/')
      if (GOOD_NEWS.test(line)) continue
      for (const path of pathsIn(line)) {
        if (INSTALLED.test(path)) continue
        this.#paths.add(path)
        for (const tail of tailsOf(path)) this.#tails.add(tail)
      }
      this.#readWords(line)
    }
  }

  /** From 0, for a word that is not there, to 1 for one in an error's own message. */
  weightOf(word: string): number {
    return this.#words.get(word) ?? 0
  }

  /** Whether the text has this word or path. */
  has(clue: string): boolean {
    return this.#words.has(clue) || this.#tails.has(clue)
  }

  /** What the text calls the file: its path or, as `go test` and imports do, only the end of that. */
  nameOf(path: string): string | undefined {
    if (this.#tails.has(path) && /[./]/.test(path)) return path
    const tails = tailsOf(path)
    const bare = tails.slice(0, -1).map((tail) => tail.replace(/\.[^./]+$/, ''))
    const names = [
      ...tails.filter((tail) => /[./]/.test(tail)),
      ...bare,
      ...bare.map((tail) => tail.replaceAll('/', '.')),
    ]
    return names.find((name) => this.#paths.has(name))
  }

  #readWords(line: string): void {
    // Folders and the numbers of lines are not words of the code, but the end of a route or a module's name is.
    const prose = line
      .replace(PATH, (path) => (/\w\./.test(path) ? ' ' : ` ${path.split('/').at(-1)} `))
      .replace(POSITION, ' ')
    const isComparison = COMPARISON.test(prose)
    const weight = isComparison || COMPLAINT.test(line) ? 1 : BYSTANDER_WEIGHT
    for (const word of compoundsIn(prose)) {
      const isTelling = /^\d/.test(word) ? isComparison && word.length > 1 : word.length > 2
      if (isTelling && !STOCK_WORDS.has(word.toLowerCase()))
        this.#words.set(word, Math.max(weight, this.weightOf(word)))
    }
  }
}

/** The longest first. */
function tailsOf(path: string): string[] {
  const folders = path.split('/').slice(-DEEPEST_PATH)
  return Array.from(folders.keys(), (start) => folders.slice(start).join('/'))
}
