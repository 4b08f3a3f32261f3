import { quotedBy, type Lexicon } from '../../kit/tokens.js'

export const LEXICON: Lexicon = {
  literal: new RegExp(String.raw`"""(?:[^\\]|\\[^])*?"""|${quotedBy('"')}|${quotedBy("'")}`),
}
