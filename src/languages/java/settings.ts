import { baseNameOf, foldersAbove, joinPath, type SourceTree } from '../source-tree.js'

const BUILD_FILES = ['pom.xml', 'build.gradle', 'build.gradle.kts']

export function isSettings(path: string): boolean {
  return BUILD_FILES.includes(baseNameOf(path))
}

/** A Maven module's own artifact is the first after that of its parent. */
export function packageName(path: string, text: string): string | undefined {
  const own = baseNameOf(path) === 'pom.xml' ? text.replace(/<!--[^]*?-->|<parent>[^]*?<\/parent>/g, '') : ''
  return /<artifactId>\s*([^<\s]+)/.exec(own)?.[1]
}

/** The build files that apply to a source file, its own module's first. */
export function buildFilesOf(path: string, tree: SourceTree): string[] {
  return foldersAbove(path).flatMap((folder) =>
    BUILD_FILES.map((name) => joinPath(folder, name)).filter((file) => tree.has(file)),
  )
}

const DEPENDENCY = [
  /<(dependency|parent)>[^]*?<\/\1>/,
  /<[\w.-]+[.-]version>.*/,
  /^\s*(?:\w*(?:[iI]mplementation|[aA]pi|[cC]ompile(?:Only)?|Processor)|requires)\b.*/,
]
const LANGUAGE_LEVEL =
  /<(?:maven\.compiler\.)?(?:source|release)>.*|<java\.version>.*|(?:sourceCompatibility|languageVersion).*/

function entriesOf(patterns: readonly RegExp[], text = ''): string[] {
  const entries = text
    .replace(/<!--[^]*?-->/g, '')
    .match(new RegExp(patterns.map(({ source }) => source).join('|'), 'gm'))
  return entries?.map((entry) => entry.replace(/\s/g, '')) ?? []
}

/** What a build file or module-info.java says about the libraries that code may use, and their versions. */
export const dependenciesIn = (text: string | undefined): string[] => entriesOf(DEPENDENCY, text)
export const languageLevelIn = (text: string | undefined): string => entriesOf([LANGUAGE_LEVEL], text).join()

export const publishes = (text = ''): boolean =>
  /distributionManagement|maven[-.]publish|central-publishing|nexus-staging|oss-parent/.test(text)
