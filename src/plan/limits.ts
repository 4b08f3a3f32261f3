/** More changed files than this are refused. */
export const MAX_CHANGED_FILES = 50_000

/** A larger file is split exactly, but not read for imports. */
export const MAX_PARSED_BYTES = 2 * 1024 * 1024

export const DEFAULT_VERIFY_RUNS = 60
