import { z } from 'zod'
import { configSchema } from '../src/config/schema.js'

type Schema = z.core.JSONSchema.JSONSchema

/** The validator as a JSON Schema, widened to the short forms that the parser expands before validating. */
export function jsonSchema(): Schema {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' })
  const top = schema.properties as Record<string, Schema>
  const group = top.groups!.items as Schema
  const fields = group.properties as Record<string, Schema>
  for (const properties of [fields, top]) {
    for (const [key, { description, default: fallback, ...list }] of Object.entries(properties)) {
      if (list.type === 'array')
        properties[key] = { description, default: fallback, anyOf: [list, list.items as Schema] }
    }
  }
  group.required = ['name']
  group.anyOf = ['paths', 'pieces', 'commits'].map((key) => ({ properties: { [key]: true }, required: [key] }))
  const { name: _, ...unnamed } = fields
  const byName = { anyOf: [fields.paths!, { ...group, properties: unnamed, required: [] }] }
  top.groups!.anyOf![1] = { type: 'object', additionalProperties: byName }
  return { ...schema, title: 'splitbot configuration', description: 'How /split cuts a pull request into parts.' }
}
