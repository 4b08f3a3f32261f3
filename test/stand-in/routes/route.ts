import type { World } from '../world.js'

export interface Call {
  world: World
  /** Whom the token stands for. */
  login: string
  params: Record<string, string>
  query: URLSearchParams
  url: URL
  accept: string
  body: any
}

export interface Answer {
  status: number
  body?: unknown
  headers?: Record<string, string>
}

/**
 * By method and path, where `~` is the repository. First comes who may call: `anyone`, the App's `jwt`, any `token`,
 * or the holder of a permission, which anything but a GET needs at write level.
 */
export type Routes = Record<string, [needs: string, handle: (call: Call) => Answer]>

export const ok = (body: unknown): Answer => ({ status: 200, body })
export const created = (body: unknown): Answer => ({ status: 201, body })

export function pageSize({ query }: Call) {
  return Math.min(Number(query.get('per_page') ?? 30), 100)
}

export function linkTo(call: Call, parameter: string, value: number) {
  const next = new URL(call.url)
  next.searchParams.set(parameter, String(value))
  return { link: `<${next.href}>; rel="next"` }
}

export function paged<T>(call: Call, items: T[], view: (page: T[]) => unknown): Answer {
  const [size, page] = [pageSize(call), Number(call.query.get('page') ?? 1)]
  const headers = page * size < items.length ? linkTo(call, 'page', page + 1) : {}
  return { status: 200, body: view(items.slice((page - 1) * size, page * size)), headers }
}
