/** An answer of GitHub's that is not a success. */
export class ApiError extends Error {
  readonly status: number
  readonly errors: unknown[] | undefined
  readonly headers: Record<string, string>

  constructor(status: number, message: string, errors?: unknown[], headers: Record<string, string> = {}) {
    super(message)
    this.status = status
    this.errors = errors
    this.headers = headers
  }
}

/** A refusal that GraphQL gives as an error under status 200. */
export class Refused extends ApiError {}

/** A refusal of a merge in the background, whose body has no `message` at the top. */
export class MergeError extends ApiError {}

export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new ApiError(404, 'Not Found')
  return value
}

export const unprocessable = (message: string) => new ApiError(422, message)

export const invalid = (resource: string, detail: { message?: string; field?: string; code?: string }) =>
  Object.assign(new ApiError(422, 'Validation Failed', [{ resource, code: 'custom', ...detail }]), { cause: detail })

export const notAccessible = (needs: string) =>
  new ApiError(403, 'Resource not accessible by integration', undefined, { 'x-accepted-github-permissions': needs })

export function checkLength(resource: string, field: string, text: string | undefined, most: number) {
  if (text && text.length > most && Array.from(text).length > most) {
    throw invalid(resource, { message: `${field} is too long (maximum is ${most} characters)` })
  }
}
