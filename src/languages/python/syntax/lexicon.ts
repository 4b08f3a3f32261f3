import { type Lexicon, quotedBy } from '../../kit/tokens.js'

export const LEXICON: Lexicon = {
  literal: new RegExp([String.raw`"""[^]*?(?<!\\)"""|'''[^]*?(?<!\\)'''`, quotedBy("'"), quotedBy('"')].join('|')),
  equalQuotes: `'"`,
  optionalSemicolons: true,
  significantIndentation: true,
}
