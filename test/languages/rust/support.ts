import type { Files } from '../../support/files.js'

export const manifest = (name: string, rest = '') =>
  `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\npublish = false\n${rest}`

export const inPackage = (files: Files): Files => ({ 'Cargo.toml': manifest('shop'), ...files })

export const FORMATTED = `rustfmt --edition 2021 --check $(find . -name '*.rs')`

export const CLEAN = `${FORMATTED} && RUSTFLAGS='-D warnings' cargo check -q --offline --all-targets --workspace`

/** Paragraphs of code, as one file. */
export const source = (...paragraphs: string[]) => `${paragraphs.join('\n\n')}\n`

/** A function with a body of one line. */
export const fn = (heading: string, body: string) => `${heading} {\n    ${body}\n}`

/** A type's or trait's block around its members. */
export const block = (heading: string, ...members: string[]) =>
  `${heading} {\n${members.join('\n\n').replace(/^(?=.)/gm, '    ')}\n}`
