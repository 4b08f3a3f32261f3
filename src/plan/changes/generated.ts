import { remembered } from '../../caches.js'
import { isTooCostly, pathMatcher } from '../../config/paths.js'
import { baseNameOf, folderOf, foldersAbove, joinPath, perTree, type SourceTree } from '../../languages/source-tree.js'
import { isLockFile, isSnapshot, VENDOR_FOLDERS } from './file-kinds.js'

interface Marking {
  matches: (path: string) => boolean
  generated: boolean
}

const GENERATED_NAME =
  /\.min\.(js|css)$|\.([cm]?js|css)\.map$|\.pb(\.gw)?\.go$|_pb2(_grpc)?\.pyi?$|\.generated\.\w+$|(^|\/)packages\.lock\.json$/
/** People write an API's description in YAML. In JSON, which has no room for a notice, a tool has written it. */
const API_DESCRIPTION = /^\s*\{\s*"(openapi|swagger)"\s*:/
const COMMENT = /^\s*(\/\/|\/?\*|#|--|;|<!--|""")/
const GENERATED_NOTICE =
  /@generated\b|<auto-?generated\b|\bgenerated\b.*\bdo not (edit|modify)\b|\bdo not (edit|modify)\b.*\bgenerated\b|^\W*(\w+: )?(this \w+ (is|was|has been) (auto[- ]?|automatically )?generated|(auto[- ]?|automatically )generated (by|from|file|code))\b/i

/** Whether a tool writes the file, so that nobody reviews its lines. A header is looked for only in `text`. */
export async function isGenerated(path: string, head: SourceTree, text?: string): Promise<boolean> {
  for (const folder of foldersAbove(path)) {
    const prefix = folder === '' ? '' : `${folder}/`
    if (!head.has(`${prefix}.gitattributes`)) continue
    const markings = await markingsOf(head, `${prefix}.gitattributes`)
    const marking = markings.findLast(({ matches }) => matches(path.slice(prefix.length)))
    if (marking) return marking.generated
  }
  if (isLockFile(path) || isSnapshot(path) || isVendored(path, head) || GENERATED_NAME.test(path)) return true
  const start = text?.slice(0, 2000) ?? ''
  return (
    API_DESCRIPTION.test(start) ||
    start.split('\n', 20).some((line) => COMMENT.test(line) && GENERATED_NOTICE.test(line))
  )
}

export function isVendored(path: string, head: SourceTree): boolean {
  return foldersAbove(path).some((folder) =>
    VENDOR_FOLDERS.get(baseNameOf(folder))?.some((manifest) => head.has(joinPath(folderOf(folder), manifest))),
  )
}

const markingsByPath = perTree(() => new Map<string, Promise<Marking[]>>())

function markingsOf(tree: SourceTree, path: string): Promise<Marking[]> {
  return remembered(markingsByPath(tree), path, async () => parseMarkings((await tree.read(path)) ?? ''))
}

function parseMarkings(text: string): Marking[] {
  return text.split('\n').flatMap((line) => {
    const [, quotedPattern, barePattern = '', attributes = ''] = /^(?:"([^"]*)"|(\S+))(.*)/.exec(line.trim()) ?? []
    const pattern = quotedPattern ?? barePattern
    const attribute = attributes.split(/\s+/).findLast((word) => /^[-!]?linguist-generated(=|$)/.test(word))
    if (attribute === undefined || /^[#!]/.test(pattern) || isTooCostly(pattern)) return []
    return [{ matches: pathMatcher([pattern]), generated: !/^[-!]|=false$/.test(attribute) }]
  })
}
