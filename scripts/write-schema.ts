// Writes split.schema.json from the validator: node --import tsx scripts/write-schema.ts
import { writeFileSync } from 'node:fs'
import { jsonSchema } from './json-schema.js'

writeFileSync(new URL('../split.schema.json', import.meta.url), `${JSON.stringify(jsonSchema(), null, 2)}\n`)
