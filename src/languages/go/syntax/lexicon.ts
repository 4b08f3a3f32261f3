import { type Lexicon, quotedBy } from '../../kit/tokens.js'

export const LEXICON: Lexicon = {
  literal: new RegExp([quotedBy("'"), quotedBy('"'), '`[^`]*`'].join('|')),
  optionalSemicolons: true,
}
