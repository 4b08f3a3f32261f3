const FENCE = /^( *)(`{3,}|~{3,})([^`]*)$/

/** The text of the first fenced `split` block in Markdown. One that is quoted, hidden or in another block is not it. */
export function splitBlockOf(markdown: string): string | undefined {
  let open: { indent: RegExp; fence: string; lines: string[] | undefined } | undefined
  let hidden = false
  for (const line of markdown.split(/\r\n?|\n/)) {
    const [, indent = '', fence = '', info = ''] = FENCE.exec(line) ?? []
    if (open) {
      if (!fence.startsWith(open.fence) || info.trim() !== '') open.lines?.push(line.replace(open.indent, ''))
      else if (open.lines) break
      else open = undefined
    } else if (fence !== '' && !hidden && indent.length < 4) {
      const isOurs = /^(ya?ml\s+)?split$/i.test(info.trim())
      open = { indent: new RegExp(`^ {0,${indent.length}}`), fence, lines: isOurs ? [] : undefined }
    } else if (hidden || /^ {0,3}<!--/.test(line)) {
      hidden = !line.includes('-->')
    }
  }
  return open?.lines?.join('\n')
}
