import type { Bridge } from '../../languages/bridges.js'
import { isDistinctive } from '../moves/reshape.js'
import type { Declared } from './declarations.js'

/** An API change whose bridges have been written. */
export interface Bridged extends ApiChange {
  /** Those that got code. */
  written: { path: string; bridge: Bridge; visibleTo: string[] }[]
}

/** One type or function that takes part in an API change. */
export interface Declarer {
  old: Declared
  next: Declared
  bridge: Bridge
}

/** A member that every type which has it renames, or a function whose parameters change. It ties its callers. */
export interface ApiChange {
  /** What the first declarer's bridge would be. */
  bridge: Bridge
  declarers: Declarer[]
  /** The changed files whose calls change with it. */
  callers: string[]
  /** Why it can have no bridge, as a clause. */
  obstacle?: string | undefined
  /** The changes whose old form its own old body uses. */
  needs: ApiChange[]
  /** The files that spell the old name once the change has landed. Searched for only where a bridge is wanted. */
  users: string[]
}

/** The word that old callers spell. A constructor goes by the name of its class. */
export function calleeOf({ owner, name }: Pick<Bridge, 'owner' | 'name'>): string {
  return owner === undefined || isDistinctive(name) ? name : owner
}

export function qualifiedName({ owner, name }: Pick<Bridge, 'owner' | 'name'>): string {
  return !owner || owner === name ? name : `${owner}.${name}`
}
