import { type Lexicon, quotedBy } from '../../kit/tokens.js'

/** A slash starts a regular expression where an operand is due. */
const REGULAR_EXPRESSION = String.raw`(?=\/)(?<=(?:[(,=:[!&|?{;]|=>|\breturn)\s{0,40})\/(?![*/>])(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/`

export const LEXICON: Lexicon = {
  literal: new RegExp([quotedBy("'"), quotedBy('"'), quotedBy('`', { multiline: true }), REGULAR_EXPRESSION].join('|')),
  equalQuotes: `'"`,
  optionalSemicolons: true,
}
