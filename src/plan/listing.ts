import { series } from '../series.js'

/** A warning names fewer files than a report does, as several can share a sentence. */
export function listed(items: readonly string[]): string {
  return series(items, 6)
}
