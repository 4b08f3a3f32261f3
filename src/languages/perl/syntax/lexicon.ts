import { type Lexicon, quotedBy } from '../../kit/tokens.js'

const HEREDOC = String.raw`<<~?["']?(?<terminator>[A-Za-z_]\w*)["']?.*\r?\n(?:.*\r?\n)*?[ \t]*\k<terminator>\b`
const QUOTE_OPERATOR = String.raw`(?<![$@%&>])(?:q[qr]?|m|s|tr)(?:\{[^}]*\}|\([^)]*\)|\[[^\]]*\]|${quotedBy('/')})`
const MATCH = String.raw`(?=\/)(?<=(?:[~(,]|\bsplit)\s{0,40})${quotedBy('/')}`

export const LEXICON: Lexicon = {
  literal: new RegExp([quotedBy("'"), quotedBy('"'), HEREDOC, QUOTE_OPERATOR, MATCH].join('|')),
  selector: '>',
}
