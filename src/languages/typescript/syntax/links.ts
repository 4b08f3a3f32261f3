import type { Node } from 'oxc-parser'
import type { Span } from '../../spans.js'

/** One name taken from a module. */
export interface LinkedName {
  name: string
  /** What this file calls it; in a re-export, what it is passed on as. */
  localName: string
  /** `listed` in braces or as a default import; a `member` after a dot; `implied` by calling the module itself. */
  form: 'listed' | 'member' | 'implied'
  /** The list entry, or the name after the dot. */
  span: Span
  /** The name before the dot, where the module is bound to one. */
  qualifier?: Span | undefined
  typeOnly?: boolean | undefined
  patches?: boolean | undefined
}

/** One place where the source spells a module's name. */
export interface Link {
  specifier: string
  /** The string literal, with its quotes. */
  literal: Span
  syntax: 'import' | 'export' | 'require' | 'expression' | 'comment' | 'path'
  /** Whether the module loads with this file, on some later call, or never. */
  timing: 'load' | 'later' | 'types'
  names: LinkedName[]
  /** The module is used as one object, so that any of its names may be needed. */
  whole?: boolean | undefined
  patches?: boolean | undefined
  /** The name that the module as a whole is bound to. */
  binding?: Extract<Node, { name: string }> | undefined
  /** The statement that holds this link and nothing else. */
  statement?: Node | undefined
}

/** What a top-level name was imported as. No `name` means the module itself. */
export interface Imported {
  link: Link
  name?: string | undefined
  typeOnly?: boolean | undefined
}

export interface Links {
  links: Link[]
  imported: Map<string, Imported>
  inert: Span[]
}
