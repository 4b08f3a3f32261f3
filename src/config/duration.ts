const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 }

export const DURATION = /^([1-9]\d{0,3}) ?([smhdw])$/

/** Missing unless the text is a duration, such as `90m` or `2d`. */
export function millisecondsIn(duration: string | undefined): number | undefined {
  const [, count, unit = ''] = DURATION.exec(duration ?? '') ?? []
  return count ? Number(count) * (UNIT_SECONDS[unit] ?? 0) * 1000 : undefined
}
