export const GIGABYTE = 1e9

export interface Options {
  /** In the usual workload. The large one has ten times as many. */
  callers: number
  /** In the large repository. */
  files: number
  runs: number
  /** Webhooks a second. */
  rate: number
  /** The folder that holds a clone of each public repository, as `owner/name`. */
  clones?: string
  /** The command line that splits the public commits. */
  cli: string
  /** A pattern that picks some of those commits. */
  only?: string
  /** Files of their results, to write and to compare with. */
  save?: string
  against?: string
  titles?: boolean
}

export interface Row {
  measure: string
  target: string
  result: string
  /** Undefined where it could not be measured. */
  met: boolean | undefined
}

/** The least value that this share of the values does not exceed. */
export function percentile(values: number[], share: number): number {
  return values.toSorted((left, right) => left - right)[Math.ceil(values.length * share) - 1] ?? NaN
}

export function median(values: number[]): number {
  return (
    (percentile(values, 0.5) -
      percentile(
        values.map((value) => -value),
        0.5,
      )) /
    2
  )
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US')

export const megabytes = (bytes: number): string => `${whole(bytes / 1e6)} MB`

/** The median and the range. */
export function timing(seconds: number[]): string {
  const range = ` (${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)})`
  return `${median(seconds).toFixed(2)} s${seconds.length > 1 ? range : ''}`
}

export interface Run {
  seconds: number
  peakBytes: number
}

export const secondsOf = (runs: Run[]): number[] => runs.map(({ seconds }) => seconds)
export const peakOf = (runs: Run[]): number => Math.max(...runs.map(({ peakBytes }) => peakBytes))

/** Compares the runs of a workload with those of one ten times its size. */
export function growth(measure: string, usual: Run[], large: Run[]): Row {
  const usualSeconds = median(secondsOf(usual))
  const ratio = median(secondsOf(large)) / usualSeconds
  const peak = peakOf(large)
  return {
    measure,
    target: 'at most 12 times the time, under 1 GB',
    result: `${timing(secondsOf(large))}, ${megabytes(peak)}; ${ratio.toFixed(1)} times ${usualSeconds.toFixed(2)} s`,
    met: ratio <= 12 && peak < GIGABYTE,
  }
}

export function progress(doing: string): void {
  console.error(`${doing}…`)
}
