import { indexStubs } from '../../kit/stub-index.js'
import type { StubRequest, WrittenStub } from '../../language.js'
import { specifierOf } from '../syntax/facts.js'
import { canStillImport } from './open-stub.js'
import { openFile } from './open-file.js'

/** Svelte runs such a script once for all instances. */
const SHARED_SCRIPT = /<script[^>]*\smodule\b|<script[^>]*\scontext=["']?module/

async function obstacleTo(request: StubRequest): Promise<string | undefined> {
  const { stub, before, stubs } = request
  if (stub.forwards.length > 0 || stub.movedTo !== undefined) {
    return "a component's markup cannot pass on every prop, slot and event"
  }
  if (!stub.whole) return 'a component cannot hold a second version of its code'
  const source = (await openFile(before, stub.path))?.source
  if (!source) return 'it does not parse'
  const sharesState = stub.path.endsWith('.svelte') ? SHARED_SCRIPT.test(source.text) : source.exports.length > 1
  if (sharesState) return 'two copies of the component would not share its state'
  const file = { ...request, index: indexStubs(stubs) }
  for (const link of source.links) {
    const names = link.names.map(({ name }) => name)
    if (!(await canStillImport(file, specifierOf(link), names))) return `it needs the old ${link.specifier}`
  }
  return undefined
}

/** A component gets no forwarder. One that the change deletes can stay as it was, for the callers that need it. */
export async function keepComponent(request: StubRequest): Promise<WrittenStub> {
  const { stub, before, after } = request
  const reason = await obstacleTo(request)
  const text = (await (reason === undefined ? before : after).read(stub.path)) ?? ''
  return { text, refused: reason === undefined ? [] : [{ reason }] }
}
