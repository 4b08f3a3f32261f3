import { once } from '../../../caches.js'
import type { Analyser } from '../../source-tree.js'
import { type GoFile, loadAnalyser, type Surface, surfaceOf } from './file.js'
import { withoutBodies } from './glance.js'
import { loadParser } from './nodes.js'

/** A file that is parsed only as far as it is asked about. Of most files, only the surface is. */
export interface Readings {
  file: () => GoFile
  surface: () => Surface
}

async function makeReader(): Promise<Analyser<Readings>> {
  const [parse, analyse] = await Promise.all([loadParser(), loadAnalyser()])
  return (text, path) => {
    let [whole, surface]: [GoFile?, Surface?] = []
    const file = (): GoFile => (whole ??= analyse(text, path))
    const readSurface = (): Surface => {
      const syntax = parse(withoutBodies(text))
      try {
        return syntax.errorAt === undefined ? surfaceOf(text, path, syntax.unpack().root) : file()
      } catch (error) {
        if (error instanceof RangeError) return file()
        throw error
      }
    }
    // An error in a body may spoil the whole parse, and the surface must not depend on which was asked for first.
    return { file, surface: () => (surface ??= whole && !whole.unsure ? whole : readSurface()) }
  }
}

export const loadReader = once(makeReader)
