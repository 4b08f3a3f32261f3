import {
  buildSchema,
  defaultFieldResolver,
  executeSync,
  type GraphQLError,
  parse,
  TypeInfo,
  validate,
  visit,
  visitWithTypeInfo,
  type DocumentNode,
  type GraphQLSchema,
} from 'graphql'
import { readFileSync } from 'node:fs'
import { ApiError } from '../errors.js'
import type { World } from '../world.js'
import { mutationRoot } from './mutations.js'
import { queryRoot } from './queries.js'

const ERROR_TYPES: Record<number, string> = { 403: 'FORBIDDEN', 404: 'NOT_FOUND', 422: 'UNPROCESSABLE' }
// The package's own entry also parses a 6 MB copy of the schema, which every test file would pay for.
const SCHEMA_FILE = new URL('../../../node_modules/@octokit/graphql-schema/schema.graphql', import.meta.url)

let built: GraphQLSchema | undefined

/** GitHub's published schema, without the descriptions that are most of its size. */
export function githubSchema() {
  built ??= buildSchema(readFileSync(SCHEMA_FILE, 'utf8').replace(/"""[^]*?"""/g, ''), {
    assumeValid: true,
    noLocation: true,
  })
  return built
}

/** Such as `mutation updateRefs` or `query pullRequests`: the first field, or the first of the repository. */
export function nameOfGraphql(query: string) {
  const field = /\{\s*(?:repository\([^)]*\)\s*\{\s*)?(?:\w+:\s*)?(\w+)/.exec(query)?.[1]
  return `${/^\s*mutation\b/.test(query) ? 'mutation' : 'query'} ${field}`
}

/** GraphQL's form of what REST would answer with an error status. */
export function graphqlError(error: ApiError, path?: readonly (string | number)[]) {
  const message = (error.errors?.[0] as { message?: string } | undefined)?.message ?? error.message
  return { type: ERROR_TYPES[error.status], path, message }
}

/** A classic token is checked against the query's text, whatever the answer would hold. */
function scopeErrors(world: World, login: string, document: DocumentNode) {
  const errors: object[] = []
  if (login.endsWith('[bot]') || world.allows(login, 'members', 'read')) return errors
  const types = new TypeInfo(githubSchema())
  const Field = ({ name }: { name: { value: string } }) => {
    if (types.getParentType()?.name !== 'Team') return
    const message =
      'Your token has not been granted the required scopes to execute this query. ' +
      `The '${name.value}' field requires one of the following scopes: ['read:org', 'read:discussion'].`
    errors.push({ type: 'INSUFFICIENT_SCOPES', message })
  }
  visit(document, visitWithTypeInfo(types, { Field }))
  return errors
}

/** Runs a request on objects whose fields are values, or functions of the arguments. */
export function answerGraphql(
  world: World,
  login: string,
  request: { query: string; variables?: Record<string, unknown> },
  violate: (problems: string[]) => void,
) {
  const schema = githubSchema()
  const invalid = (errors: readonly Error[]) => {
    violate(errors.map(({ message }) => message))
    return { errors: errors.map(({ message }) => ({ message })) }
  }
  let document: DocumentNode
  try {
    document = parse(request.query)
  } catch (error) {
    return invalid([error as GraphQLError])
  }
  const mistakes = validate(schema, document)
  if (mistakes.length > 0) return invalid(mistakes)
  const lacking = scopeErrors(world, login, document)
  if (lacking.length > 0) return { errors: lacking }

  world.store.preload(JSON.stringify(request).match(/\b[0-9a-f]{40}\b/g) ?? [])
  const cost = { pulls: 0 }
  const { data, errors = [] } = executeSync({
    schema,
    document,
    variableValues: request.variables,
    rootValue: { ...queryRoot(world, login, cost), ...mutationRoot(world, login) },
    fieldResolver(source, args, context, info) {
      if (info.fieldName in source) return defaultFieldResolver(source, args, context, info)
      throw new Error(`the stand-in does not serve ${info.parentType.name}.${info.fieldName}`)
    },
  })
  const faults = errors.filter(({ originalError }) => !(originalError instanceof ApiError))
  if (faults.length > 0) return invalid(faults)
  if (cost.pulls > world.settings.limits.pullsPerQuery) {
    return { errors: [{ type: 'RESOURCE_LIMITS_EXCEEDED', message: 'Resource limits for this query exceeded.' }] }
  }
  if (errors.length === 0) return { data }
  return { data, errors: errors.map(({ originalError, path }) => graphqlError(originalError as ApiError, path)) }
}
