import { stubbedNames } from '../../kit/stub-index.js'
import type { Forward } from '../../language.js'
import { exportsOf, factsAt, trace } from '../project.js'
import { resolve } from '../resolution/resolve.js'
import type { Wildcard } from '../syntax/exports.js'
import { isTypeScript } from '../syntax/file-kinds.js'
import { survives, type OpenStub } from './open-stub.js'
import { directivesOf } from './file-parts.js'
import type { Forwarder } from './forwarders.js'
import { offerAt, offeredNames } from './offers.js'
import { exportsObject } from './render.js'

export function wildcardLine(opened: OpenStub, { specifier, typeOnly, identical }: Wildcard): string {
  const { style, format } = opened
  if (format === 'module') return style.statement(`export ${typeOnly ? 'type ' : ''}*${style.from(specifier)}`)
  const module = style.require(specifier)
  if (format === 'assignment')
    return `${style.statement(`import moved = ${module}`)}\n${style.statement('export = moved')}`
  return style.statement(
    identical ? `module.exports = ${module}` : `Object.assign(${exportsObject(opened)}, ${module})`,
  )
}

/** Loads a module for its effects alone. */
export function loadLine({ style, format, stub }: OpenStub, specifier: string): string {
  const isImport = format === 'module' || isTypeScript(stub.path)
  return style.statement(isImport ? `import ${style.string(specifier)}` : style.require(specifier))
}

/** The names that the old file only passed on. */
async function passedOnBefore({ before, stub, oldFacts }: OpenStub): Promise<string[]> {
  return (await offeredNames(before, stub.path)).filter((name) => !exportsOf(oldFacts).has(name))
}

export function isPlainlyMoved({ stub }: OpenStub, { name, source = 'default', path }: Forwarder): boolean {
  return path === stub.movedTo && name === source
}

/** Whether passing on all of the moved file gives the old names their old meaning. */
export async function canPassOnWhole(opened: OpenStub, forwarders: readonly Forwarder[]): Promise<boolean> {
  const { stub, before, after, old, format } = opened
  const target = stub.movedTo === undefined ? undefined : await factsAt(after, stub.movedTo)
  if (stub.movedTo === undefined || target?.format !== old.format || old.format === 'script') return false
  const offered = new Set(await offeredNames(after, stub.movedTo))
  const passedOn = await passedOnBefore(opened)
  if (!passedOn.every((name) => offered.has(name))) return false
  if (format !== 'module') {
    // The two files then export one object, to which nothing of the old file can be added.
    const values = forwarders.filter(({ typedef }) => !typedef)
    const keepsDefault = offered.has('default') === exportsOf(opened.oldFacts).has('default')
    return keepsDefault && stub.kept.length === 0 && values.every((value) => isPlainlyMoved(opened, value))
  }
  // Frameworks reject `export *` beside 'use client' and its like.
  if (directivesOf(old).some(({ directive }) => directive !== 'use strict')) return false
  for (const { specifier } of old.wildcards) {
    const isThirdParty = (await resolve(before, stub.path, specifier)) === undefined
    if (isThirdParty && !target.wildcards.some((wildcard) => wildcard.specifier === specifier)) return false
  }
  const plain = forwarders.filter((forwarder) => isPlainlyMoved(opened, forwarder)).map(({ name }) => name)
  const expected = new Set([...passedOn, ...plain])
  offered.delete('default')
  return offered.size + target.wildcards.length > 0 && [...offered].every((name) => expected.has(name))
}

/** What it takes to go on passing on what the old file did: its own wildcards, or forwards where those lead nowhere. */
export async function lostWildcards(opened: OpenStub): Promise<{ wildcards: Wildcard[]; forwards: Forward[] }> {
  const { stub, before, after, old, current } = opened
  const listed = new Set(stubbedNames(stub))
  const lost = new Set<string>()
  for (const name of await passedOnBefore(opened)) {
    if (!listed.has(name) && (await trace(after, { path: stub.path, name })).length === 0) lost.add(name)
  }
  const [wildcards, forwards]: [Wildcard[], Forward[]] = [[], []]
  for (const wildcard of old.wildcards) {
    if (current?.facts.wildcards.some(({ specifier }) => specifier === wildcard.specifier)) continue
    const target = await resolve(before, stub.path, wildcard.specifier)
    const names = target === undefined ? [] : (await offeredNames(before, target)).filter((name) => lost.delete(name))
    if (target === undefined || survives(opened, target)) {
      const isNeeded = target === undefined || !current || names.length > 0
      if (isNeeded) wildcards.push({ ...wildcard, identical: wildcard.identical && !current })
    } else if (stub.movedTo !== undefined) {
      for (const name of names) {
        const to = { path: stub.movedTo, name }
        if (await offerAt(after, to)) forwards.push({ name, to })
      }
    }
  }
  return { wildcards, forwards }
}
