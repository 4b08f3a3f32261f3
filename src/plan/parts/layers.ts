import { isMigration, isTranslation } from '../changes/file-kinds.js'
import { isCode, type Piece } from '../pieces/piece.js'

const STYLES = /\.(?:s?css|sass|less)$/
const LAYER =
  /^(?:models|entities|schemas?|repos(?:itories)?|services|controllers|routes|api|handlers|views|templates|pages|components|composables|hooks|stores?|jobs|policies|commands|config|types)$/i

/** What a person would call the layer of an application that a piece lies in. Empty where its path does not say. */
export function layerOf({ file: { path } }: Piece): string {
  if (isMigration(path)) return 'migration'
  if (STYLES.test(path)) return 'styles'
  if (isTranslation(path)) return 'translations'
  const folder =
    path
      .split('/')
      .slice(0, -1)
      .find((name) => LAYER.test(name)) ?? ''
  return folder.toLowerCase().replace('api', 'API')
}

const FOR_BROWSER = /\.(?:[cm]?[jt]sx?|vue|svelte|html|s?css|sass|less)$/

/** `frontend` or `backend`, for the code of a change that has both. Missing for settings and data. */
export function endOf(piece: Piece): string | undefined {
  if (!isCode(piece)) return undefined
  return FOR_BROWSER.test(piece.file.path) ? 'frontend' : piece.file.language && 'backend'
}
