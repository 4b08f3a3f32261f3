import { entry, type Format, spansMatching } from './format.js'

/** A key, and its value up to the first line that neither follows a backslash nor is indented. */
const PROPERTY = /^\ufeff?([^\s#!=:][^\s=:]*)[ \t]*[=:](?:.*(?:\\\r?\n|\r?\n(?=[ \t]+\S)))*.*/gm

/** Java's properties and Fluent's messages. */
export const properties: Format = {
  files: /\.(?:properties|ftl)$/,
  async read(text) {
    const blocks = Array.from(text.matchAll(PROPERTY), ({ 0: match, 1: key = '', index }) =>
      entry(key, { start: index, end: index + match.length }),
    )
    // Each comment is on a line of its own, and anything else is in a syntax that is not known.
    const rest = text.replace(PROPERTY, (match) => ' '.repeat(match.length))
    const isKnown = !/^[ \t]*[^\s#!]/m.test(rest)
    return isKnown && blocks.length ? { blocks, comments: spansMatching(rest, /[#!].*/g) } : undefined
  },
}
