import { baseNameOf, folderOf, joinPath } from '../../languages/source-tree.js'

/** Each lock file's manifest. */
export const LOCK_FILES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'package.json': [
      'package-lock.json',
      'npm-shrinkwrap.json',
      'yarn.lock',
      'pnpm-lock.yaml',
      'bun.lock',
      'bun.lockb',
    ],
    'deno.json': ['deno.lock'],
    'pyproject.toml': ['poetry.lock', 'uv.lock', 'pdm.lock', 'pylock.toml'],
    Pipfile: ['Pipfile.lock'],
    'go.mod': ['go.sum'],
    'go.work': ['go.work.sum'],
    cpanfile: ['cpanfile.snapshot'],
    'Cargo.toml': ['Cargo.lock'],
    Gemfile: ['Gemfile.lock'],
    'composer.json': ['composer.lock'],
    'mix.exs': ['mix.lock'],
    'pubspec.yaml': ['pubspec.lock'],
    Podfile: ['Podfile.lock'],
    'Package.swift': ['Package.resolved'],
    'flake.nix': ['flake.lock'],
  }).flatMap(([manifest, locks]) => locks.map((lock) => [lock, manifest] as const)),
)

/** For each folder that holds copies of dependencies, the manifests beside it that say which. */
export const VENDOR_FOLDERS: ReadonlyMap<string, readonly string[]> = new Map([
  ['vendor', ['go.mod', 'go.work', 'composer.json', 'Gemfile', 'Cargo.toml']],
  ['.yarn', ['package.json']],
  ['Pods', ['Podfile']],
])

export function isLockFile(path: string): boolean {
  return LOCK_FILES.has(baseNameOf(path))
}

/** The manifest beside a lock file; for any other file, that file. */
export function manifestOf(path: string): string {
  return joinPath(folderOf(path), LOCK_FILES.get(baseNameOf(path)) ?? baseNameOf(path))
}

/** A folder that holds one of these is a package. */
export const MANIFESTS: readonly string[] = [
  ...new Set(LOCK_FILES.values()),
  'setup.py',
  'Makefile.PL',
  'Build.PL',
  'dist.ini',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
]

export const isManifest = (path: string): boolean => MANIFESTS.includes(baseNameOf(path))

export const isDependencyList = (path: string): boolean => /(?:^|[/_-])requirements[\w.-]*\.(?:txt|in)$/.test(path)

export const TEST_FOLDER =
  /^(tests?|specs?|e2e|cypress|x?t|test[_-]?data|fixtures|step_definitions|__(tests|snapshots|mocks|fixtures)__)$/i
const TEST_AFFIX = /^test[_-]|([._-](tests?|spec|test-d)|(?<=[a-z\d])(Tests?|Spec))$/
const SNAPSHOT = /\.(snap|ambr|golden)$/
const TYPES = /\.(d\.[cm]?ts|pyi|[cm]?js\.flow)$/

export function isSnapshot(path: string): boolean {
  return SNAPSHOT.test(path)
}

export function isTestFile(path: string): boolean {
  const folders = path.split('/').slice(0, -1)
  // A "spec" is a test where it is code. As prose, or as data outside a test folder, it is a specification.
  const isTesting = (name: string, marker: RegExp, isSpecification: boolean): boolean =>
    marker.test(name) && !(isSpecification && /specs?$/i.test(name))
  return (
    /\.(?:t|feature)$/.test(path) ||
    isSnapshot(path) ||
    isTesting(stemOf(path), TEST_AFFIX, /\.(?:md|json|ya?ml)$/.test(path)) ||
    folders.some((folder) => isTesting(folder, TEST_FOLDER, isDocument(path)))
  )
}

/** A file that a test runner loads for all tests under its folder, though none imports it. */
export function isTestSetUp(path: string): boolean {
  return /(?:^|\/)(?:conftest\.py|(?:setupTests|(?:jest|vitest)[.-]setup)\.[cm]?[jt]sx?)$/.test(path)
}

/** A file that is about another: a test, a snapshot or a type file. */
export function isCompanion(path: string): boolean {
  return TYPES.test(path) || isTestFile(path)
}

export function isDocument(path: string): boolean {
  return /\.(mdx?|rst|adoc|pod)$|(^|\/)(README|CHANGELOG|Changes)(\.txt)?$|^docs?\/.*\.txt$/.test(path)
}

export const isTranslation = (path: string): boolean =>
  /(?:^|\/)(?:locales?|i18n|l10n|lang|translations?)\/.*\.(?:json|ya?ml|toml|pot?|properties|ftl|xml|xlf|arb|resx)$/i.test(
    path,
  )

export function isExample(path: string): boolean {
  return /^(?:docs?\/(?:.*\/)?)?examples?\//.test(path)
}

/** A file in a folder of migrations that has a number or a hash, or lies in a folder there that is numbered. */
export function isMigration(path: string): boolean {
  const [, inside = ''] = /(?:^|\/)(?:(?:data_?)?migrat(?:e|ions?)|versions(?=\/[^/]+$))\/(.+)/i.exec(path) ?? []
  return /^[^/]*(?:\d{3}|[a-f\d]{12})[^/]*$|(?:^|\/)(?:\d|V\d+_)/.test(inside)
}

/** The base name without its extension. */
export function stemOf(path: string): string {
  return baseNameOf(path).replace(/(?<=.)\.(d\.[cm]?ts|[cm]?js\.flow|[^.]*)$/, '')
}

/** The bare name that a test, snapshot or type file is named after: `money` for test_money.py or t/01-money.t. */
export function subjectOf(testPath: string): string {
  const stem = stemOf(testPath.replace(/(?<=\.\w+)\.snap$/, ''))
  const unnumbered = testPath.endsWith('.t') ? stem.replace(/^\d+[_-]?(?=\D)/, '') : stem
  return withoutTestAffix(unnumbered.replace(/\.(unit|int|integration|e2e)(?=\.(test|spec)$)/, ''))
}

export function withoutTestAffix(name: string): string {
  return name.replace(TEST_AFFIX, '') || name
}

/** The same for a file and those that are about it: `cart_total.py`, `CartTotal.test.ts` and `cart-total/index.ts`. */
export function topicOfFile(path: string): string {
  const name = subjectOf(path)
  const topic = /^(?:index|__init__|mod|main)$/.test(name) && path.includes('/') ? baseNameOf(folderOf(path)) : name
  return topic.toLowerCase().replace(/[_-]/g, '')
}

export function isChangelog(path: string): boolean {
  return /(?:^|\/)(?:change(?:log|s)|history|news|release[-_]?notes|upgrad(?:e|ing)|\.changeset)(?:\.\w+$|$|(?:\.d)?\/)/i.test(
    path,
  )
}
