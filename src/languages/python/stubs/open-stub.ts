import type { StubIndex } from '../../kit/stub-index.js'
import type { StubFile } from '../../kit/stub-writer.js'
import type { NamedPlace, StubRequest, WrittenStub } from '../../language.js'
import { resolverOf, type Resolver } from '../resolution/resolver.js'
import { loadReader } from '../syntax/read-source.js'
import type { Source } from '../syntax/source.js'
import { habitOf, type Habit } from './spelling.js'
import { Style } from './style.js'

export interface File {
  text: string
  source: Source
}

/** What every step of writing one stub needs. */
export interface OpenStub {
  request: StubRequest
  path: string
  before: Resolver
  after: Resolver
  index: StubIndex
  old: File
  /** The file as the finished change has it; missing where the stub is all of the file. */
  current: File | undefined
  style: Style
  habit: Habit
  refused: WrittenStub['refused']
}

export async function readInFull(resolver: Resolver, path: string): Promise<File | undefined> {
  const text = resolver.tree.has(path) ? await resolver.tree.read(path) : undefined
  return text === undefined ? undefined : { text, source: (await loadReader()).inFull(text) }
}

export async function openStub(request: StubFile): Promise<OpenStub> {
  const { stub, oldText, currentText, index, refused } = request
  const { path, movedTo, forwards } = stub
  const [before, after] = [resolverOf(request.before), resolverOf(request.after)]
  const reader = await loadReader()
  const old = { text: oldText, source: reader.inFull(oldText) }
  const current = currentText === undefined ? undefined : { text: currentText, source: reader.inFull(currentText) }

  const neighbour = movedTo ?? forwards[0]?.to.path
  const own = habitOf(before.modules, path, old.source.imports)
  const now = habitOf(after.modules, path, current?.source.imports ?? [])
  const next = habitOf(after.modules, neighbour ?? path, (await after.source(neighbour))?.imports ?? [])
  const habit = {
    relative: ([now, own, next].find(({ roots, anchors }) => roots.length + anchors.length > 0) ?? own).relative,
    roots: [...own.roots, ...now.roots, ...next.roots],
    anchors: [...own.anchors, ...now.anchors, ...next.anchors],
  }
  const style = new Style(current?.text.trim() ? current.text : old.text)
  return { request, path, before, after, index, old, current, style, habit, refused }
}

/** Where a name of the old tree is to be had while the stubs stand. */
export async function whereNow(
  { after, index }: OpenStub,
  { path, name }: NamedPlace,
): Promise<NamedPlace | undefined> {
  const forwarded = index.forward(path, name)
  if (forwarded) return forwarded
  const place = { path: index.at(path)?.movedTo ?? path, name }
  if (index.provides(path, name)) return { path, name }
  return (await after.trace(place)).length > 0 ? place : undefined
}
