/** A failure that the user can mend. Both texts are plain, and may quote user input: escape them for display. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal'
  /** What to do about it. */
  readonly fix: string

  constructor(cause: string, fix: string, options?: ErrorOptions) {
    super(cause, options)
    this.fix = fix
  }
}
