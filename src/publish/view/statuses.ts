/**
 * `outdated`: a writer approved, but the change has been altered since. `incomplete`: a writer approved, but has been
 * asked to look again, or a code owner has yet to approve.
 */
export type ReviewStatus = 'none' | 'outdated' | 'incomplete' | 'approved' | 'changes-requested'

/** `none`: no check ran. `partial`: those seen have passed, but others have not run or cannot be seen. */
export type CiStatus = 'none' | 'running' | 'partial' | 'passed' | 'failed'
