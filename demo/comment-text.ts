import { aligned, wrapped } from './screen.js'

/** Left out so that the dashboard's table fits a terminal. */
const WIDE_COLUMNS = ['Title', 'Reviewers', 'Review']

/** One of the bot's comments as plain lines, without the graph that only a browser can draw. */
export function commentText(markdown: string): string[] {
  return markdown
    .replace(/<!--[^]*?-->|```mermaid[^]*?```/g, '')
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/^#+ |\*\*|`|<\/?\w+>|\p{Extended_Pictographic} /gmu, '')
    .replace(/\\(\W)/g, '$1')
    .split(/\n{2,}/)
    .map((block) => block.trim())
    .flatMap((block) => (block.startsWith('|') ? tableText(block) : block.split('\n').flatMap(wrapped)))
}

function tableText(markdown: string): string[] {
  const [head = [], , ...body] = markdown.split('\n').map((row) => row.split('|').slice(1, -1))
  const isShown = head.map((name) => !WIDE_COLUMNS.includes(name.trim()))
  return aligned([head, ...body].map((row) => row.filter((_, at) => isShown[at]).map((cell) => cell.trim())))
}
