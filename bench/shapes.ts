import { createRepository, type File } from './workload.js'

// Changes whose shape would show any step of planning that is worse than linear.

const times = <T>(count: number, make: (at: number) => T): T[] => Array.from({ length: count }, (_, at) => make(at))

function chain(size: number, isHead: boolean): File[] {
  return times(isHead ? 400 * size : 0, (at) => [
    `src/m${at}.ts`,
    `${at ? `import { f${at - 1} } from './m${at - 1}.js'\n\n` : ''}export function f${at}(a: number): number {\n  return ${at ? `f${at - 1}(a)` : 'a'} + ${at}\n}\n`,
  ])
}

function minified(size: number, isHead: boolean): File[] {
  const functions = times(3000 * size, (at) => {
    const step = isHead && at % 3 === 0 ? at + 1 : at
    return `function f${at}(a){return ${at ? `f${at - 1}(a)` : 'a'}+${step}}`
  })
  return [['bundle.js', functions.join('')]]
}

function renamedInJava(size: number, isHead: boolean): File[] {
  const method = isHead ? 'run' : 'go'
  return times(100 * size, (at) => [
    `src/main/java/shop/C${at}.java`,
    `package shop;\n\npublic class C${at} {\n    public int ${method}(int x) {\n        return ${at ? `new C${at >> 1}().${method}(x + ${at})` : 'x'};\n    }\n}\n`,
  ])
}

const workloadOf =
  (filesOf: (size: number, isHead: boolean) => File[]) =>
  (folder: string, size: number): void =>
    createRepository(folder, [['README.md', '# Shop\n'], ...filesOf(size, false)], 'Change', '', filesOf(size, true))

/** Each makes a repository at size 1, or at size 10, which its name gives. */
export const SHAPES = {
  'A chain of 4,000 new modules': workloadOf(chain),
  'A minified line of 30,000 functions': workloadOf(minified),
  'A method renamed in 1,000 Java classes': workloadOf(renamedInJava),
}
