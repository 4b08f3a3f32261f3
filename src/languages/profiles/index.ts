import type { Language } from '../language.js'
import { c } from './c.js'
import { cpp } from './cpp.js'
import { csharp } from './csharp.js'
import { languageFrom } from './engine/language.js'
import { kotlin } from './kotlin.js'
import { php } from './php.js'
import { ruby } from './ruby.js'

export const PROFILED: readonly Language[] = [
  languageFrom(csharp),
  languageFrom(kotlin),
  languageFrom(ruby),
  languageFrom(php),
  languageFrom(c, cpp),
]
