export const REPOSITORY = 'https://example.com/acme/shop'
export const BASE = 'b'.repeat(40)

export function partOf(name, fields = {}) {
  const lists = { after: [], waitsFor: [], reviewers: [], conflicts: [], notes: [], untested: [] }
  const files = [`src/${name}/a.ts`, `src/${name}/b.ts`]
  return {
    name,
    kind: 'group',
    title: `Port ${name}`,
    state: 'planned',
    branch: `split/12/${name}`,
    files,
    lines: 4,
    ...(!fields.kind && { recipe: { title: fields.title ?? `Port ${name}` } }),
    ...lists,
    ...fields,
  }
}

export function viewOf(fields = {}) {
  return {
    id: '12',
    phase: 'plan',
    baseBranch: 'main',
    base: BASE,
    head: 'a'.repeat(40),
    layout: 'parallel',
    hosted: { repositoryUrl: REPOSITORY, original: { number: 12, url: `${REPOSITORY}/pull/12` } },
    parts: [
      partOf('foundation', {
        kind: 'foundation',
        title: 'Add money',
        files: ['src/money.ts', 'src/util.ts'],
        lines: 1200,
      }),
      partOf('billing', { after: ['foundation'], reviewers: ['acme/payments'] }),
      partOf('search', { after: ['foundation'] }),
      partOf('remove-stubs', {
        kind: 'remove-stubs',
        title: 'Remove stubs',
        after: ['billing', 'search'],
        files: ['src/util.ts'],
      }),
    ],
    moves: [{ from: 'src/util.ts#fmt', to: 'src/money.ts#format' }],
    stragglers: [],
    otherPulls: [],
    published: [],
    warnings: [],
    leftOver: [],
    next: { do: 'split' },
    ...fields,
  }
}

export function briefOf(fields = {}) {
  return { ...partOf('billing'), original: 12, movedCode: [], moves: [], published: [], closes: [], ...fields }
}

/** A view and a brief with the text in every field that a user controls, each list `length` long. */
export function filledWith(text, length = 1) {
  const many = (item) => Array.from({ length }, () => item)
  const texts = many(text)
  const moves = many({ from: text, to: text })
  const stragglers = many({ path: text, line: 1, uses: text })
  const lists = {
    files: texts,
    notes: texts,
    untested: texts,
    guide: { focus: texts, ported: 1, cautions: texts, choices: texts.map((reason) => ({ partner: 'a', reason })) },
  }
  const few = texts.slice(0, 6)
  const ownLists = { files: few, notes: few, cautions: few, conflicts: few, reviewers: few, after: few, waitsFor: few }
  const parts = many(partOf(text, { ...ownLists, title: text, state: 'waiting' }))
  const shared = { moves, published: texts }
  return {
    texts,
    stragglers,
    view: viewOf({
      ...shared,
      baseBranch: text,
      parts,
      stragglers,
      warnings: texts,
      leftOver: texts,
      next: { do: 'land', parts: texts },
    }),
    brief: briefOf({
      ...shared,
      ...lists,
      name: text,
      title: text,
      after: many({ name: text, title: text }),
      movedCode: [...moves, ...many({ from: text, to: text, difference: text })],
    }),
  }
}
