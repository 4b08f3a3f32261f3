import type { Wording } from '../publish/wording.js'
import { dashboard } from './dashboard.js'
import { partDescription, partTitle } from './description.js'
import { check, notice } from './notices.js'

export { configCheck, failureReply, helpReply, refusalReply } from './replies.js'

/** Everything that publishing posts. */
export const wording: Wording = { dashboard, partTitle, partDescription, check, notice }
