import { describe, expect, test } from '@jest/globals'
import { planSplit, type PlanRequest } from '../../src/plan/index.js'
import { caller, ESM, inspect, requestFor, type Scenario } from './planning.js'

/** A function of some lines, whose words are its own. */
const routine = (name: string, lines: number, result = 'value', word = name) =>
  `export function ${name}(value) {\n${Array.from({ length: lines }, (_, line) => `  value += ${word}${line}()\n`).join('')}  return ${result}\n}\n`
const testOf = (name: string, from: string, title: string, lines = 6) =>
  `import { ${name} } from '${from}'\n\ntest('${title}', () => {\n${Array.from({ length: lines }, (_, line) => `  expect(${name}(${line})).toBe(${line})\n`).join('')}})\n`

async function split(scenario: Scenario, words: Partial<PlanRequest> = {}) {
  const request = await requestFor({ config: '{}', ...scenario })
  return inspect(request.store, await planSplit({ ...request, ...words }))
}
const filesOf = ({ parts }: Awaited<ReturnType<typeof split>>) =>
  parts.map(({ files }) => files).sort((a, b) => (a.join() < b.join() ? -1 : 1))

const TWO = {
  base: {
    ...ESM,
    'src/checkout.js': routine('checkout', 3),
    'src/search.js': routine('search', 3),
    'docs/guide.md': '# Guide\n',
  },
  head: {
    'src/vouchers.js': `/** Takes a voucher's worth off a total. */\n${routine('redeemVoucher', 50)}`,
    'src/checkout.js': `import { redeemVoucher } from './vouchers.js'\n\n${routine('checkout', 3, 'redeemVoucher(value)')}`,
    'test/vouchers.test.js': testOf('redeemVoucher', '../src/vouchers.js', 'redeems a voucher once'),
    'docs/vouchers.md': '# Vouchers\n\nCall `redeemVoucher` with the total.\n',
    'src/search.js': routine('search', 40, 'value', 'stemming'),
    'test/search.test.js': testOf('search', '../src/search.js', 'finds a plural by stemming it'),
  },
}
const VOUCHERS = ['docs/vouchers.md', 'src/checkout.js', 'src/vouchers.js', 'test/vouchers.test.js']
const SEARCH = ['src/search.js', 'test/search.test.js']

describe('parts follow concerns', () => {
  test('two in one folder are two parts, each with its tests and docs, and neither waits', async () => {
    const planned = await split(TWO)
    expect(filesOf(planned)).toEqual([VOUCHERS, SEARCH])
    expect(planned.parts.flatMap(({ after }) => after)).toEqual([])
  })

  test('one that fits stays one part, whoever owns its files', async () => {
    const base = { ...TWO.base, CODEOWNERS: '/src/ @acme/shop\n/docs/ @acme/writers\n/test/ @acme/shop\n' }
    const head = Object.fromEntries(Object.entries(TWO.head).filter(([path]) => VOUCHERS.includes(path)))
    expect((await split({ base, head })).parts).toMatchObject([
      { files: VOUCHERS, reviewers: ['acme/shop', 'acme/writers'] },
    ])
  })

  test('two in one file divide it', async () => {
    const shop = (first: string, second: string) => ({ 'shop.js': `${first}\n${second}` })
    const planned = await split({
      base: { ...ESM, ...shop(routine('pay', 2), routine('ship', 2)) },
      head: {
        ...shop(routine('pay', 120, 'value', 'card'), routine('ship', 120, 'value', 'parcel')),
        'pay.test.js': testOf('pay', './shop.js', 'pays by card', 30),
        'ship.test.js': testOf('ship', './shop.js', 'ships a parcel', 30),
      },
    })
    expect(planned.parts.map(({ files, pieces }) => [files, pieces])).toEqual([
      [['pay.test.js', 'shop.js'], ['shop.js#pay']],
      [['ship.test.js', 'shop.js'], ['shop.js#ship']],
    ])
  })

  test('a large one is cut into steps that keep their tests, and each says where its code is used', async () => {
    const steps = ['parseInvoice', 'checkInvoice', 'bookInvoice']
    const head = Object.fromEntries(
      steps.flatMap((name, at) => [
        [
          `src/${name}.js`,
          `${at ? `import { ${steps[at - 1]} } from './${steps[at - 1]}.js'\n\n` : ''}${routine(name, 70, at ? `${steps[at - 1]}(value)` : 'value')}`,
        ],
        [`test/${name}.test.js`, testOf(name, `../src/${name}.js`, 'works', 50)],
      ]),
    )
    const planned = await split({ base: ESM, head, config: 'maxLines: 100' }, { title: 'Book each invoice' })
    expect(planned.parts.map(({ files }) => files)).toEqual(
      steps.map((name) => [`src/${name}.js`, `test/${name}.test.js`]),
    )
    expect(planned.parts.map(({ title }) => title)).toEqual([
      'Add parseInvoice',
      'Add checkInvoice',
      'Book each invoice',
    ])
    expect(planned.parts[0]?.body).toContain('Nothing uses parseInvoice yet: that comes with “Add checkInvoice”.')
    expect(planned.parts[0]?.notes).toEqual([
      expect.stringContaining('its tests and docs stay with its 73 lines of code'),
    ])
  })

  test('new code with no test comes with its use, and a new file is whole', async () => {
    const head = {
      'src/rates.js': `${routine('lookUp', 70)}\n${routine('convert', 70)}`,
      'src/checkout.js': `import { lookUp } from './rates.js'\n\n${routine('checkout', 150, 'lookUp(value)', 'step')}`,
    }
    const planned = await split({ base: TWO.base, head }, { title: 'Look up rates at checkout' })
    expect(filesOf(planned)).toEqual([['src/checkout.js', 'src/rates.js']])
  })

  test('tests stay with their code, though they are far longer', async () => {
    const cases = ['once', 'twice', 'never'].map((word) =>
      testOf('redeem', '../src/vouchers.js', `redeems ${word}`, 180),
    )
    const head = {
      'src/vouchers.js': routine('redeem', 300),
      'test/vouchers.test.js': cases.map((text, at) => (at ? text.replace(/^import.*\n/, '') : text)).join(''),
    }
    expect(filesOf(await split({ base: ESM, head }, { title: 'Redeem vouchers' }))).toEqual([Object.keys(head)])
  })

  test('a new module has its tests and its styles, also where nothing says what the change is', async () => {
    const head = {
      'src/Voucher.js': routine('redeem', 250),
      'src/Voucher.css': Array.from({ length: 90 }, (_, at) => `.rule${at} {}\n`).join(''),
      'test/Voucher.test.js': testOf('redeem', '../src/Voucher.js', 'redeems once', 500),
    }
    expect(filesOf(await split({ base: ESM, head }))).toEqual([Object.keys(head).sort()])
  })

  test('test data stays with the test that reads it, however long it is', async () => {
    const head = {
      'src/rates.js': routine('convert', 50),
      'test/rates.test.js': testOf('convert', '../src/rates.js', 'converts').replace('(0)', "(load('history.json'))"),
      'test/history.json': `[\n${'  1,\n'.repeat(900)}  1\n]\n`,
    }
    expect(filesOf(await split({ base: ESM, head }))).toEqual([Object.keys(head).sort()])
  })

  test('a test joins the new module of its own language, and not a namesake in another', async () => {
    const head = {
      'web/Filter.js': routine('render', 330),
      'server/query.py': `def parse(text):\n${'    text = text.strip()\n'.repeat(330)}    return text\n`,
      'tests/test_filter.py': 'from server.query import parse\n\ndef test_parse():\n    assert parse(" ") == ""\n',
    }
    const { partOf } = await split({ base: ESM, head }, { title: 'Parse and render a filter' })
    expect(partOf('tests/test_filter.py').files).toEqual(['server/query.py', 'tests/test_filter.py'])
  })

  test('new code that does not fit with its use lands first, and says where it is used', async () => {
    const head = {
      'src/errors.js': routine('refuse', 110),
      'src/client.js': `import { refuse } from './errors.js'\n\n${routine('connect', 380, 'refuse(value)')}`,
    }
    const { parts } = await split({ base: ESM, head }, { title: 'Connect a client' })
    expect(parts.map(({ files }) => files)).toEqual([['src/errors.js'], ['src/client.js']])
    expect(parts[0]?.body).toContain('Nothing uses refuse yet: that comes with “Connect a client”.')
  })

  test('a few lines take a full part just over the limit, which says so', async () => {
    const head = {
      'src/client.js': routine('connect', 396),
      'src/main.js': `import { connect } from './client.js'\n\nconnect(1)\n`,
    }
    const { parts } = await split({ base: ESM, head }, { title: 'Connect a client' })
    expect(parts.map(({ notes }) => notes)).toEqual([[expect.stringContaining('a few lines would mean nothing apart')]])
  })

  test('a few untested edits are not cut from a part that is over the limit anyway', async () => {
    const base = { ...ESM, 'src/bind.js': routine('bindArrow', 260), 'src/keys.js': routine('onKeyUp', 15) }
    const head = {
      'src/bind.js': routine('bindArrow', 260, 'value', 'prefer').replace('(value)', '(value, isPreferred = false)'),
      'src/keys.js': `import { bindArrow } from './bind.js'\n\n${routine('onKeyUp', 15, 'bindArrow(value, true)', 'hold')}`,
    }
    const { parts } = await split({ base, head }, { title: 'Bind an arrow on key up' })
    expect(parts).toHaveLength(1)
  })

  test('under a title, two tested edits that only share their words are two parts, though they would fit into one', async () => {
    const names = ['listTags', 'listAccounts']
    const base = Object.fromEntries(names.map((name) => [`tools/${name}.js`, routine(name, 2)]))
    const head = Object.fromEntries(
      names.flatMap((name) => [
        [`tools/${name}.js`, routine(name, 110, 'value', 'page')],
        [`tools/${name}.test.js`, testOf(name, `./${name}.js`, 'works', 40)],
      ]),
    )
    const planned = await split({ base: { ...ESM, ...base }, head }, { title: 'List tags and accounts by page' })
    expect(filesOf(planned)).toEqual(names.toSorted().map((name) => [`tools/${name}.js`, `tools/${name}.test.js`]))
  })

  test('comments in many folders are not cut into a part for each', async () => {
    const paths = 'abcdef'.split('').flatMap((folder) => 'wxyz'.split('').map((file) => `src/${folder}/${file}.js`))
    const files = (comment: string) =>
      Object.fromEntries(paths.map((path) => [path, routine('run', 2).replace('\n', `\n${comment}`)]))
    expect((await split({ base: { ...ESM, ...files('') }, head: files('  // Deprecated.\n') })).parts).toHaveLength(2)
  })

  test('two commands that each have their tests stay apart, though a few lines register both', async () => {
    const head = {
      ...Object.fromEntries(
        ['list', 'create'].flatMap((name) => [
          [`label/${name}.js`, routine(name, 90, 'value', 'label')],
          [`label/${name}.test.js`, testOf(name, `./${name}.js`, 'works', 200)],
        ]),
      ),
      'label/index.js': `import { create } from './create.js'\nimport { list } from './list.js'\n\nexport const label = [create, list]\n`,
    }
    const { partOf } = await split({ base: ESM, head }, { title: 'List and create labels' })
    expect(partOf('label/list.js').files).not.toContain('label/create.js')
  })

  test('under a title, docs do not make a part of two lines of code, nor does one line of settings stand alone', async () => {
    const { base, head } = TWO
    const planned = await split(
      {
        base: { ...base, 'src/options.js': 'export const options = {}\n', '.npmrc': 'fund=false\n' },
        head: {
          ...Object.fromEntries(Object.entries(head).filter(([path]) => VOUCHERS.includes(path))),
          'src/vouchers.js': routine('redeemVoucher', 330),
          'src/options.js': 'export const options = { voucherLimit: 1 }\n',
          'docs/options.md': `# Options\n\n${'Set `voucherLimit` to limit `redeemVoucher`.\n'.repeat(300)}`,
          '.npmrc': 'fund=true\n',
        },
      },
      { title: 'Redeem vouchers at checkout' },
    )
    expect(planned.parts).toHaveLength(1)
  })

  test('under a title, a line of code that nothing explains is no part, and a long new document is one', async () => {
    const paths = ['docs/plan.md', 'src/vouchers.js', 'web/filter.js']
    const planned = await split(
      {
        base: { ...ESM, 'web/filter.js': routine('filter', 1) },
        head: {
          'src/vouchers.js': routine('redeemVoucher', 60),
          'web/filter.js': routine('filter', 1, 'value + 1'),
          'docs/plan.md': `# Plan\n\n${'Call `redeemVoucher`.\n'.repeat(500)}`,
        },
      },
      { title: 'Redeem vouchers' },
    )
    expect(filesOf(planned)).toEqual([paths.slice(0, 1), paths.slice(1)])
  })

  test('a reformatting stands apart, and comes first', async () => {
    const names = ['cart', 'mail', 'stock', 'tax']
    const spaced = (text: string) => text.replaceAll('  ', '    ')
    const planned = await split({
      base: { ...TWO.base, ...Object.fromEntries(names.map((name) => [`src/${name}.js`, routine(name, 9)])) },
      head: {
        'src/search.js': TWO.head['src/search.js'],
        ...Object.fromEntries(names.map((name) => [`src/${name}.js`, spaced(routine(name, 9))])),
      },
    })
    expect(planned.parts.map(({ title, files }) => [title, files.length])).toEqual([
      ['Reformat src', 4],
      [expect.stringContaining('search'), 1],
    ])
  })

  test('a small move beside other work lands with its callers, and needs no stub', async () => {
    const pad = routine('pad', 4)
    const planned = await split({
      base: {
        ...TWO.base,
        'old/pad.js': pad,
        'a/a.js': caller('pad', '../old/pad.js', 'pad'),
        'b/b.js': caller('pad', '../old/pad.js', 'pad'),
      },
      head: {
        ...TWO.head,
        'old/pad.js': null,
        'text/pad.js': pad,
        'a/a.js': caller('pad', '../text/pad.js', 'pad'),
        'b/b.js': caller('pad', '../text/pad.js', 'pad'),
      },
    })
    expect(planned.stubs).toEqual([])
    expect(planned.partOf('text/pad.js')).toMatchObject({
      title: 'Move pad.js to text/pad.js',
      files: ['a/a.js', 'b/b.js', 'old/pad.js', 'text/pad.js'],
    })
  })
})

describe('a sweep', () => {
  const filesIn = (folder: string, count: number) =>
    Array.from({ length: count }, (_, n) => `${folder}/f${String(n).padStart(2, '0')}.js`)
  const ported = (paths: string[], more: Record<string, string> = {}, config = '{}') => {
    const callers = (to: string) =>
      Object.fromEntries(
        paths.map((path) => [path, caller('pad', `${'../'.repeat(path.split('/').length - 1)}${to}`, 'pad')]),
      )
    const pad = routine('pad', 4)
    return split({
      base: { ...ESM, ...more, 'pad.js': pad, ...callers('pad.js') },
      head: { 'pad.js': null, 'text/pad.js': pad, ...callers('text/pad.js') },
      config,
    })
  }
  const groupsOf = ({ parts }: Awaited<ReturnType<typeof split>>) => parts.filter(({ kind }) => kind === 'group')

  test('is cut along folders, then evenly, with tests beside their sources', async () => {
    const planned = await ported([
      ...filesIn('shop/cart/ui', 21),
      ...filesIn('shop/cart/db', 8),
      ...filesIn('shop/mail', 3),
      'test/mail/f00.test.js',
    ])
    expect(groupsOf(planned).map(({ name, title, files }) => [name, title, files.length])).toEqual([
      ['db', 'Port cart/db to text/pad', 8],
      ['ui-f00-to-f10', 'Port cart/ui (f00 through f10) to text/pad', 11],
      ['ui-f11-to-f20', 'Port cart/ui (f11 through f20) to text/pad', 10],
      ['mail', 'Port mail to text/pad', 4],
    ])
  })

  test("that is the whole change gives each place the original's title", async () => {
    const files = (comment: string) =>
      Object.fromEntries(
        [...filesIn('cart', 4), ...filesIn('mail', 4)].map((path) => [path, `// ${comment}\n${routine('pad', 1)}`]),
      )
    const { parts } = await split(
      { base: { ...ESM, ...files('Pads.') }, head: files('Pads a text.'), config: 'maxFiles: 4' },
      { title: 'Explain padding better (#12)' },
    )
    expect(parts.map(({ title }) => title)).toEqual(['Explain padding better: cart', 'Explain padding better: mail'])
  })

  test('takes in the small edits that go with changed imports, so that each folder is one part', async () => {
    const files = (isNew: boolean) =>
      Object.fromEntries(
        ['cart', 'post'].flatMap((folder) =>
          [0, 1, 2, 3, 4].map((at) => [
            `${folder}/file${at}.js`,
            `import path from '${isNew ? 'node:' : ''}path'\n\n${routine('run', 1, isNew && at > 2 ? `path.${folder}${at}` : 'path')}`,
          ]),
        ),
      )
    const planned = await split({ base: { ...ESM, ...files(false) }, head: files(true), config: 'maxFiles: 6' })
    expect(filesOf(planned)).toEqual([Object.keys(files(true)).slice(0, 5), Object.keys(files(true)).slice(5)])
  })

  test('may be a migration that each file makes in its own way', async () => {
    const folders = ['cart', 'mail'].map((folder) =>
      filesIn(`test/${folder}`, 5).map((path) => path.replace('.js', '.test.js')),
    )
    const files = (check: (at: number) => string) =>
      Object.fromEntries(
        folders
          .flat()
          .map((path, at) => [path, `test('works', async () => {\n${`  await ${check(at)}\n`.repeat(12)}})\n`]),
      )
    const planned = await split(
      {
        base: { ...ESM, ...files((at) => `untilUpdated(read${at % 5}, 'old ${at}', ${at})`) },
        head: files((at) => `expect.poll(() => get${at}(read${at % 5})).toMatch('new ${at}')`),
        config: 'maxLines: 130',
      },
      { title: 'Use `expect.poll` instead of the `untilUpdated` helper, which hides what was expected' },
    )
    expect(planned.parts.map(({ files }) => files)).toEqual(folders)
    expect(planned.parts[0]!.title).toBe('Use `expect.poll` instead of the `untilUpdated` helper: the cart tests')
  })

  test('may only delete, and lands apart from a real change beside it', async () => {
    const paths = filesIn('shop', 12)
    const files = (more: string) =>
      Object.fromEntries(paths.map((path, at) => [path, routine(`pad${at}`, 9).replace('  return', `${more}  return`)]))
    const head = { ...files(''), 'shop/vouchers.js': routine('redeemVoucher', 50) }
    const planned = await split({ base: { ...ESM, ...files('  flush()\n'.repeat(8)) }, head })
    expect(filesOf(planned).map(({ length }) => length)).toEqual([12, 1])
  })

  test('is cut by owner, with the owners as reviewers', async () => {
    const owners = { CODEOWNERS: '/a/ @acme/payments\n/b/ @acme/payments\n/c/ @octocat dev@example.com\n' }
    const planned = await ported(['a/1.js', 'b/1.js', 'c/1.js', 'd/1.js'], owners)
    expect(groupsOf(planned).map(({ name, files, reviewers }) => [name, files, reviewers])).toEqual([
      ['payments', ['a/1.js', 'b/1.js'], ['acme/payments']],
      ['c', ['c/1.js'], ['octocat']],
      ['d', ['d/1.js'], []],
    ])
  })

  test("takes no name of the bot's own parts, and grows to fit maxParts with a warning", async () => {
    expect(groupsOf(await ported([...filesIn('port', 2), ...filesIn('ship', 2)])).map(({ name }) => name)).toEqual([
      'port-code',
      'ship',
    ])
    const many = await ported(
      Array.from({ length: 12 }, (_, n) => filesIn(`area${n}`, 3)).flat(),
      {},
      'maxFiles: 3\nmaxParts: 6',
    )
    expect(many.parts).toHaveLength(6)
    expect(many.warnings).toEqual([expect.stringContaining('maxParts')])
  })
})

describe('the configuration', () => {
  test('gives groups by folder back, or one for the rest', async () => {
    const byFolder = await split({ ...TWO, config: 'rest: directory' })
    expect(
      byFolder.parts.map(({ files }) => new Set(files.map((path) => path.split('/')[0])).has('docs') && files.length),
    ).toContain(1)
    expect(byFolder.partOf('src/search.js')).toBe(byFolder.partOf('src/checkout.js'))
    const single = await split({ ...TWO, config: 'rest: single\ngroups: { docs: docs/ }' })
    expect(single.parts.map(({ name, files }) => [name, files.length])).toEqual([
      ['docs', 1],
      ['rest', 5],
    ])
  })

  test('hands on the order of an empty group, warns of its pattern, and is refused above maxParts', async () => {
    const groups = 'groups: { a: docs/, b: { paths: b/, after: a }, c: { paths: [src/, test/], after: b } }'
    const planned = await split({ ...TWO, config: groups })
    expect(planned.parts.map(({ name, after }) => [name, after])).toEqual([
      ['a', []],
      ['c', ['a']],
    ])
    expect(planned.warnings).toEqual(['The pattern "b/" of the group b matches no changed file.'])
    await expect(split({ ...TWO, config: `${groups}\nmaxParts: 1` })).rejects.toThrow('maxParts is 1')
  })
})

test('a later plan keeps the names and the pieces, and puts new work with its concern', async () => {
  const earlier = (await split(TWO)).parts.map((part, at) => ({ ...part, name: `known-${'ab'[at]}` }))
  const more = { 'test/checkout.test.js': testOf('redeemVoucher', '../src/vouchers.js', 'redeems at checkout') }
  const { parts } = await split({ ...TWO, head: { ...TWO.head, ...more } }, { earlier })
  expect(parts.map(({ name, files }) => [name, files])).toEqual([
    ['known-a', [...VOUCHERS, ...Object.keys(more)].sort()],
    ['known-b', SEARCH],
  ])
})

describe("a title takes the author's words", () => {
  test('from a doc comment, or from a test', async () => {
    expect((await split(TWO)).parts.map(({ title }) => title)).toEqual([
      "Add redeemVoucher: takes a voucher's worth off a total",
      'search: finds a plural by stemming it',
    ])
  })

  test('from the bullet of the description that is about the part, which also opens its body', async () => {
    const description =
      '- Address review comments\n- Search by stemming. It was asked for often.\n- Redeem vouchers at checkout\n'
    const planned = await split(TWO, { description })
    expect(planned.parts.map(({ title }) => title)).toEqual(['Redeem vouchers at checkout', 'Search by stemming'])
    expect(planned.partOf('src/search.js').body).toBe(
      'Search by stemming. It was asked for often.\n\nChanges search. Tests: search.test.js.',
    )
  })

  test('from a changelog entry', async () => {
    const head = { ...TWO.head, 'CHANGELOG.md': '# Changes\n\n- Search now uses stemming.\n- Old news.\n' }
    const planned = await split({ base: { ...TWO.base, 'CHANGELOG.md': '# Changes\n\n- Old news.\n' }, head })
    expect(planned.partOf('src/search.js').title).toBe('Search now uses stemming')
  })
})
