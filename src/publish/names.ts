import { createHash } from 'node:crypto'
import type { Oid } from '../git/objects.js'

export const HEADS = 'refs/heads/'
export const OWN_REFS = 'refs/splitbot/'

export function branchPrefix(id: string): string {
  return `split/${id}/`
}

export function partBranch(id: string, part: { name: string }): string {
  return branchPrefix(id) + part.name
}

/** The number of the pull request whose split has this branch. */
export function originalOf(branch: string): number | undefined {
  const id = /^split\/([1-9]\d{0,9})\//.exec(branch)?.[1]
  return id ? Number(id) : undefined
}

/** No part's name holds two hyphens in a row. */
export function helperBranch(id: string, part: { name: string }): string {
  return `${partBranch(id, part)}--base`
}

export function stateRef(id: string): string {
  return `${OWN_REFS}${id}/state`
}

/** Exists while events can matter to the split, so that a push need not read the state of every split there was. */
export function activeRef(id: string): string {
  return `${OWN_REFS}${id}/active`
}

export function keptRef(id: string, tip: Oid): string {
  return `${OWN_REFS}${id}/kept/${tip}`
}

/** A short name for a value, to tell later whether it changed. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16)
}

/** `stem`, or `stem-2` and so on: the first that is not taken. */
export function freeName(stem: string, isTaken: (name: string) => boolean): string {
  let name = stem
  for (let count = 2; isTaken(name); count++) name = `${stem}-${count}`
  return name
}
