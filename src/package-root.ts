import { createRequire } from 'node:module'
import { dirname } from 'node:path'

/** The folder that splitbot is installed in. Found by the package's name, since the build moves code between files. */
export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve('splitbot/package.json'))
