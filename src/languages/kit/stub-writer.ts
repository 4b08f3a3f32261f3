import type { Forward, StubRequest, WrittenStub } from '../language.js'
import { gatherKept, isRefused, type Copier, type KeptCode, type Refused } from './kept-code.js'
import { indexStubs, type StubIndex } from './stub-index.js'

/** The file that a stub is being written into. */
export interface StubFile extends StubRequest {
  index: StubIndex
  oldText: string
  /** As the change leaves it; missing where the file is gone. */
  currentText: string | undefined
  /** The names that have been left out so far. */
  refused: WrittenStub['refused']
}

/** The steps of writing a stub in one language. `OpenStub` is whatever they share, such as the parsed file. */
export interface StubWriter<OpenStub, Forwarder, Part> {
  /** Refuses where the file can have no stub at all. */
  open(file: StubFile): Promise<OpenStub | Refused>
  /** What to forward and in which order, where that is not the stub's own list. */
  forwards?(opened: OpenStub): readonly Forward[]
  /** Gives nothing where the old name needs no code. Called for one name at a time. */
  forward(opened: OpenStub, forward: Forward): Promise<Forwarder | Refused | undefined>
  /** `forwarders` are by old name. Called only for a stub that has names to keep. */
  copier(opened: OpenStub, forwarders: ReadonlyMap<string, Forwarder>): Copier<Part> | Promise<Copier<Part>>
  render(opened: OpenStub, forwarders: ReadonlyMap<string, Forwarder>, kept: KeptCode<Part>): Promise<string>
}

/** The forwarder of each name that can have one. The other names are added to `refused`. */
export async function forwardEach<Forwarder>(
  forwards: readonly Forward[],
  refused: WrittenStub['refused'],
  forwarderFor: (forward: Forward) => Promise<Forwarder | Refused | undefined>,
): Promise<Map<string, Forwarder>> {
  const forwarders = new Map<string, Forwarder>()
  for (const forward of forwards) {
    const result = await forwarderFor(forward)
    if (isRefused(result)) refused.push({ name: forward.name, reason: result.reason })
    else if (result !== undefined) forwarders.set(forward.name, result)
  }
  return forwarders
}

/** A language's `StubSupport.write`. Forwarders come first, since kept code may call them. */
export function stubWriter<OpenStub, Forwarder, Part>(
  writer: StubWriter<OpenStub, Forwarder, Part>,
): (request: StubRequest) => Promise<WrittenStub> {
  return async (request) => {
    const { stub, stubs, before, after } = request
    const [oldText, currentText] = await Promise.all([before.read(stub.path), after.read(stub.path)])
    const refuseFile = (reason: string): WrittenStub => ({ text: currentText ?? '', refused: [{ reason }] })
    if (oldText === undefined || (currentText === undefined && after.has(stub.path))) {
      return refuseFile('it cannot be read as text')
    }
    const refused: WrittenStub['refused'] = []
    const opened = await writer.open({ ...request, index: indexStubs(stubs), oldText, currentText, refused })
    if (isRefused(opened)) return refuseFile(opened.reason)

    const forwards = writer.forwards?.(opened) ?? stub.forwards
    const forwarders = await forwardEach(forwards, refused, (forward) => writer.forward(opened, forward))
    let kept: KeptCode<Part> = { names: [], parts: [], refused: [] }
    if (stub.kept.length > 0) kept = await gatherKept(stub.kept, await writer.copier(opened, forwarders))
    for (const refusal of kept.refused) refused.push(refusal)
    return { text: await writer.render(opened, forwarders, kept), refused }
  }
}
