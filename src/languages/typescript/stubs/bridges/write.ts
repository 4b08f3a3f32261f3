import type { BridgeRequest, WrittenBridge } from '../../../bridges.js'
import { isRefused, type Refused } from '../../../kit/kept-code.js'
import { readSource } from '../../syntax/facts.js'
import { HOOK, KEY_LISTS, memberLists } from '../reflection.js'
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
  const isRename = bridge.kind !== 'parameters'
  if (isRename && HOOK.test(bridge.name)) return { reason: `the runtime would still find its ${bridge.name} method` }
  const written = isRename
    ? forwardMember(request, location, style)
    : acceptOldCalls(request, [earlier, location], style)
  if (isRefused(written) || bridge.owner === undefined) return written
  const isEnumerable = location.node.type === 'Property' || (!isRename && location.node.type === 'PropertyDefinition')
  return { ...written, visibleTo: [...memberLists(bridge.owner), ...(isEnumerable ? KEY_LISTS : [])] }
}
