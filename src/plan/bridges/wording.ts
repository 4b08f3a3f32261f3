import type { Bridge } from '../../languages/bridges.js'
import type { Stub } from '../../languages/language.js'
import { series } from '../../series.js'
import { type ApiChange, qualifiedName } from './api-change.js'

const MOST_NAMED = 3

/** A title for the bridges in some files. Missing where they have none. */
export function bridgingTitle(stubs: readonly Stub[], paths: readonly string[]): string | undefined {
  const all = stubs.flatMap(({ path, bridges = [] }) => (paths.includes(path) ? bridges : []))
  const bridges = all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index)
  const [only, ...others] = bridges
  if (!only) return undefined
  const names = series(bridges.map(qualifiedName), 2)
  if (bridges.some(({ parameters }) => parameters)) return `Change ${names}, keeping the old calls working`
  return others.length ? `Rename ${names}, leaving stubs` : `Rename ${names} to ${only.to}, leaving a stub`
}

/** Why the changes that are declared in some files land with their callers. Those with most callers come first. */
export function explainObstacles(obstructed: readonly ApiChange[], paths: readonly string[]): string[] {
  return obstructed
    .filter(({ declarers }) => paths.includes(declarers[0]?.next.path ?? ''))
    .sort((a, b) => b.callers.length - a.callers.length)
    .slice(0, MOST_NAMED)
    .map(({ bridge, obstacle }) => {
      const what = bridge.parameters ? 'its old signature' : 'its old name'
      return `${qualifiedName(bridge)} lands with its callers, since no stub can serve ${what}: ${obstacle}.`
    })
}

export function deprecationMessage(bridge: Bridge): string {
  const label = qualifiedName(bridge)
  return bridge.parameters
    ? `This form of ${label} is deprecated; pass the new arguments instead.`
    : `${label} is deprecated; use ${qualifiedName({ ...bridge, name: bridge.to })} instead.`
}
