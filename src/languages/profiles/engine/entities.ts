import { type Span, textOf } from '../../spans.js'
import type { Profile } from '../profile.js'
import { signatureOf } from './signature.js'
import { type Declaration, type Entity, segmentsOf } from './source.js'

interface Scope {
  namespace: string[]
  owner: string | undefined
  parents: readonly string[]
  isLocal: boolean
}

/** Lists the names that a file declares, each with the namespace and type around it. */
export class EntityReader {
  readonly entities: Entity[] = []
  readonly namespaces: string[] = []
  readonly byDeclaration = new Map<Declaration, Entity[]>()

  constructor(
    private readonly profile: Profile,
    private readonly path: string,
    private readonly text: string,
    private readonly comments: Span[],
  ) {}

  read(declarations: readonly Declaration[], scope: Scope): void {
    for (const declaration of declarations) {
      const { kind, names, body, inner } = declaration
      if (kind === 'namespace') {
        const namespace = [...scope.namespace, ...names.flatMap((name) => segmentsOf(textOf(this.text, name)))]
        this.namespaces.push(namespace.join('.'))
        this.read(inner, { ...scope, namespace })
        if (!body) scope = { ...scope, namespace }
      } else if (kind === 'conditional' || kind === 'import') this.read(inner, scope)
      else if (kind === 'statement') this.read(inner, { ...scope, isLocal: scope.isLocal || !body })
      else if (declaration.marks.has('test')) this.read(inner, { ...scope, isLocal: kind !== 'type' })
      else this.#define(declaration, scope)
    }
  }

  #define(declaration: Declaration, scope: Scope): void {
    const { profile, path, text } = this
    const { lookup } = profile
    const { start, end, marks, outer } = declaration
    const [type, member] = [scope.owner, ...segmentsOf(textOf(text, declaration.names[0]))].slice(-2)
    if (declaration.parameters && declaration.kind !== 'type' && type === member) marks.add('constructor')
    const signature = signatureOf(profile, text, this.comments, declaration)
    const kind = declaration.kind === 'type' ? 'type' : signature.parameters ? 'function' : 'value'
    const isLocal = scope.isLocal && declaration.kind !== 'field'
    // In `typedef struct a {} b`, `a` is no member of `b`.
    const around = kind === 'type' && outer?.kind === 'value' ? this.byDeclaration.get(outer)?.[0] : scope
    const own = declaration.names.map((span): Entity => {
      const qualifiers = segmentsOf(textOf(text, span))
      const name = qualifiers.pop() ?? ''
      const owner = (kind === 'type' ? undefined : qualifiers.pop()) ?? around?.owner
      // There `static` hides a name only at the top level of a file that nothing includes.
      if (lookup.by === 'include' && (owner !== undefined || lookup.headers.test(path))) marks.delete('private')
      const namespace = [...scope.namespace, ...qualifiers].join('.')
      const parents = kind === 'type' ? declaration.parents : scope.parents
      return { start, end, path, name, kind, namespace, owner, parents, marks, isLocal, signature }
    })
    this.entities.push(...own)
    this.byDeclaration.set(declaration, own)
    const { name, namespace, parents } = own[0] as Entity
    const isCode = kind === 'function' || (kind === 'value' && declaration.body !== undefined)
    const inside = { namespace: namespace ? namespace.split('.') : [], owner: name, parents, isLocal }
    this.read(declaration.inner, isCode ? { ...scope, isLocal: true } : inside)
  }
}
