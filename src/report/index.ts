import type { Wording } from '../publish/wording.js'
import { dashboard } from './dashboard.js'
import { partDescription, partTitle } from './description.js'
import { check, notice } from './notices.js'

export { jsonFailure, jsonReport } from './json.js'
export { configCheck, failureReply, helpReply, refusalReply } from './replies.js'
export { terminalDiff, terminalFailure, terminalReport } from './terminal.js'

/** Everything that publishing posts. */
export const wording: Wording = { dashboard, partTitle, partDescription, check, notice }
