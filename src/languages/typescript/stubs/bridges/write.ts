import type { BridgeRequest, WrittenBridge } from '../../../bridges.js'
import type { Refused } from '../../../kit/kept-code.js'
import { readSource } from '../../syntax/facts.js'
import { Style } from '../style.js'
import { locate } from './locate.js'
import { forwardMember } from './members.js'
import { acceptOldCalls } from './parameters.js'

export function write(request: BridgeRequest): WrittenBridge | Refused {
  const { path, bridge, old, next } = request
  const source = readSource(next.text, path)
  const style = new Style([source])
  const location = locate(source, next)
  const earlier = bridge.kind === 'parameters' ? locate(readSource(old.text, path), old) : location
  if (!location || !earlier) return { reason: 'it is no plain function or member' }
  return bridge.kind === 'parameters'
    ? acceptOldCalls(request, [earlier, location], style)
    : forwardMember(request, location, style)
}
