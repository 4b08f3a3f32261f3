import type { Span } from '../../spans.js'

/** The names of the members that have none in the source. */
export const CONSTRUCTOR = 'constructor'
export const INITIALIZER = '(initializer)'

/** What a name is selected from: the site that gives its type, `this`, or a value whose type is not in the tree. */
export type Receiver = Site | JavaType | 'outside' | 'unknown'

/** A name in code, other than that of a local variable or a type parameter. */
export interface Site extends Span {
  name: string
  /** A `value` may also turn out to be a type or a package, as each part of `a.b.C.d` may. */
  role: 'type' | 'value' | 'call'
  /** Missing for a method reference, which takes any number of arguments. */
  arity?: number | undefined
  /** An argument is `null` or a lambda, which may fit several overloads. */
  isVague?: boolean | undefined
  on?: Receiver | undefined
  /** The name that stands directly before its dot. */
  qualifier?: Site | undefined
  /** A `test` asks for a value's class as the program runs: a cast, `instanceof`, `catch` or `.class`. */
  use?: 'qualifier' | 'test' | 'write' | 'label' | undefined
  /** The innermost class whose members are in scope. */
  scope: JavaType | undefined
}

/** A method, field or initializer, or the heading of a type. */
export interface Member extends Span {
  kind: 'method' | 'field' | 'enum constant' | 'initializer' | 'heading'
  name: string
  owner: JavaType
  /** Keywords, the implied ones too, and annotations as `@Name`. */
  modifiers: Set<string>
  typeParameters?: Span | undefined
  result?: Span | undefined
  /** The class of its result. */
  gives?: Receiver | undefined
  parameters?: { type: Span; name: string; dimensions: string }[] | undefined
  /** The brackets after a field's name. */
  dimensions?: string | undefined
  throws?: Span | undefined
  /** A method's body or a field's value. */
  body?: Span | undefined
  /** The compiler or Lombok makes it, and its span is that of what it is made from. */
  isImplicit?: boolean | undefined
  /** The comment of a stub, and the full name of the class and the member that it points to. */
  stub?: (Span & { type: string; member: string | undefined }) | undefined
  sites: Site[]
  /** The anonymous and local classes in it, whose sites count as its own. */
  locals: JavaType[]
  hasLambda?: boolean | undefined
}

export interface JavaType extends Span {
  kind: 'class' | 'interface' | 'enum' | 'record' | 'annotation'
  name: string
  /** Its full name. */
  id: string
  file: JavaFile
  outer: JavaType | undefined
  heading: Member
  /** The names of its type parameters. */
  variables: string[]
  supertypes: (Span & { site: Receiver })[]
  superclass?: Receiver | undefined
  permits?: Span | undefined
  members: Member[]
  nested: JavaType[]
}

export interface Import extends Span {
  /** Without `.*`. */
  name: string
  /** Missing for a wildcard. */
  word: string | undefined
  isStatic: boolean
}

export interface JavaFile {
  path: string
  text: string
  packageName: string
  packageClause?: Span | undefined
  /** The declaration that a module-info.java holds. */
  module?: Span | undefined
  imports: Import[]
  types: JavaType[]
  /** In the order of the text. */
  sites: Site[]
  comments: Span[]
  unsure?: string | undefined
}

export const ACCESS = ['private', 'package', 'protected', 'public'] as const

/** An index into `ACCESS`. */
export function accessOf({ modifiers }: Member): number {
  return Math.abs(ACCESS.findIndex((word) => modifiers.has(word)))
}

export function isVariadic({ parameters }: Member): boolean {
  return parameters?.at(-1)?.dimensions === '...'
}

/** Whether the site can mean a member that has its name. */
export function fits(member: Member, { role, arity }: Pick<Site, 'role' | 'arity'>): boolean {
  if ((role === 'call') !== (member.kind === 'method')) return false
  const count = member.parameters?.length
  return arity === undefined || count === undefined || arity === count || (isVariadic(member) && arity >= count - 1)
}

export function withNested(types: readonly JavaType[]): JavaType[] {
  return types.flatMap((type) => [type, ...withNested(type.nested)])
}

/** The class that the file is named after. Its static members count as the file's own names. */
export function mainType({ path, types }: JavaFile): JavaType | undefined {
  return types.find(({ name }) => `/${path}`.endsWith(`/${name}.java`)) ?? types[0]
}

export function isStaticName({ kind, modifiers, owner }: Member): boolean {
  return (kind === 'method' || kind === 'field') && modifiers.has('static') && owner === mainType(owner.file)
}

/** The parts of a declaration that spell the types on which its users depend. */
export function signatureSpans({ typeParameters, result, parameters = [], throws }: Member): Span[] {
  return [typeParameters, result, ...parameters.map(({ type }) => type), throws].filter((span) => span !== undefined)
}

export function sitesIn({ sites }: Member, spans: readonly Span[]): Site[] {
  return sites.filter((site) => spans.some(({ start, end }) => start <= site.start && site.end <= end))
}

/** Where the dotted name that ends in the site starts. */
export function startOf(site: Site): number {
  return site.qualifier ? startOf(site.qualifier) : site.start
}
