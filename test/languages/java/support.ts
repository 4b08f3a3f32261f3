import type { Files } from '../../support/files.js'

/** Options for a quick start. */
export const JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC']
export const JAVAC = `javac -J${JVM.join(' -J')} -proc:none -d out $(find . -name '*.java')`
export const JAVA = `java ${JVM.join(' ')} -cp out`

/** Sources by full class name. Each gets its package clause; a name that starts with `test:` is a test's. */
export function sources<Text extends string | null>(classes: Record<string, Text>) {
  const entries = Object.entries(classes).map(([name, code]) => {
    const clause = `package ${name.replace(/^test:|\.\w+$/g, '')};\n\n`
    return [pathOf(name), code === null ? null : `${clause}${code}\n`]
  })
  return Object.fromEntries(entries) as Text extends string ? Files : Record<string, Text | string>
}

export function pathOf(name: string) {
  return `src/${name.startsWith('test:') ? 'test' : 'main'}/java/${name.replace('test:', '').replaceAll('.', '/')}.java`
}

/** A class with each member on lines of its own, so that it can be divided. */
export function type(heading: string, ...members: string[]) {
  return `${heading} {\n${members.map((member) => `    ${member.replaceAll('\n', '\n    ')}\n`).join('\n')}}`
}
