import { readdirSync, readFileSync } from 'node:fs'
import type { ProfileSample } from './sample.js'

const FOLDER = 'src/languages/profiles'

/** Each profile has a sample of its own name. */
export const PROFILE_SAMPLES: Record<string, ProfileSample> = {}
for (const file of readdirSync(FOLDER).filter((name) => name.endsWith('.ts'))) {
  const name = /^export const (\w+): Profile\b/m.exec(readFileSync(`${FOLDER}/${file}`, 'utf8'))?.[1]
  if (name) PROFILE_SAMPLES[name] = (await import(`./${name}.js`)).sample
}
