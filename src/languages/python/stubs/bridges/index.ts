import type { BridgeSupport } from '../../../bridges.js'
import { loadReader } from '../../syntax/read-source.js'
import { locate } from './locate.js'
import { forwardMember, warnInForwarders } from './members.js'
import { acceptOldCalls, warnInDecorator } from './parameters.js'

export const bridges: BridgeSupport = {
  async write(request) {
    const { path, bridge, next } = request
    if (path.endsWith('.pyi')) return { reason: 'a .pyi file declares it too' }
    // A keyword argument is a caller's, or makes a test double.
    if (next.role === 'supplies') return { edits: [] }
    const found = locate((await loadReader()).syntax(next.text), next)
    return bridge.kind === 'parameters' ? acceptOldCalls(request, found) : forwardMember(request, found)
  },
  async deprecate(request) {
    const { bridge, stub } = request
    if (bridge.kind === 'parameters') return warnInDecorator(request)
    return warnInForwarders(request, locate((await loadReader()).syntax(stub.text), stub))
  },
}
