/** `outdated`: a writer approved, but the change has been altered since. */
export type ReviewStatus = 'none' | 'outdated' | 'approved' | 'changes-requested'

/** `none`: no check ran. `partial`: those seen have passed, but others have not run or cannot be seen. */
export type CiStatus = 'none' | 'running' | 'partial' | 'passed' | 'failed'
