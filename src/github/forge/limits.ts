// In code points. GitHub rejects a longer text, and one that is not well formed.
export const MAX_TITLE = 256
export const MAX_BODY = 65_535
export const MAX_STATUS_DESCRIPTION = 140
