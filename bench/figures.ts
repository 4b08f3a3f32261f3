export const GIGABYTE = 1e9

export interface Options {
  /** In the usual workload. The large one has ten times as many. */
  callers: number
  /** In the large repository. */
  files: number
  runs: number
  /** Webhooks a second. */
  rate: number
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

export function progress(doing: string): void {
  console.error(`${doing}…`)
}
