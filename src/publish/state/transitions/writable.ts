/** Lifts the state's `readonly`. Only this folder may import it, so every way that a state can change is named here. */
export function writable<T>(value: T): { -readonly [Key in keyof T]: T[Key] } {
  return value
}
