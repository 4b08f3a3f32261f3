/** The name itself if it is free, else with a number. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name
  for (let attempt = 2; isTaken(candidate); attempt++) candidate = `${name}${attempt}`
  return candidate
}

/** Gives out names that the text does not use yet: `name`, `name2`, `name3`. */
export function nameMaker(text: string): (wanted: string) => string {
  const taken = new Set(text.match(/[\p{ID_Continue}$]+/gu))
  return (wanted) => {
    const name = freeName(wanted, (candidate) => taken.has(candidate))
    taken.add(name)
    return name
  }
}
