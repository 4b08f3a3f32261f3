// What people say or do against a landing, and whose approval counts. Each hold is lifted again, or spares a sibling.
import { describe, expect, test } from '@jest/globals'
import { land, pause, reconcile } from '../../src/publish/index.js'
import { mergeBaseInto } from '../publish/hosted.js'
import { runCi } from '../publish/team.js'
import { threeParts } from '../publish/three-parts.js'

const ALL = ['a', 'b', 'c']
const everyPart = (reason: string) => ({ a: reason, b: reason, c: reason })

describe('after someone has said stop', () => {
  test('by a label or a title on a part', async () => {
    const { github, pull, ...shop } = await threeParts()
    shop.ready()
    github.label(pull('a').number, 'do-not-merge')
    github.edit(pull('b').number, { title: '[WIP] Add notes' })
    github.label(pull('c').number, 'enhancement')
    expect(await shop.settle(land)).toEqual({ a: 'on-hold: the label "do-not-merge"', b: 'on-hold: the title' })
    expect(shop.dashboards()[0].body).toMatch(/marked not to be merged.*do-not-merge/)
    runCi(github)
    await shop.deliver()
    expect(shop.merged()).toEqual(['c'])

    github.label(pull('a').number, 'do-not-merge', false)
    await shop.deliver()
    expect(shop.merged()).toEqual(['a', 'c'])
  })

  test('by a label, a title or a review on the original', async () => {
    const { github, number, ...shop } = await threeParts()
    shop.ready()
    github.label(number, 'on hold')
    expect(await shop.settle(land)).toEqual(everyPart('on-hold: the label "on hold" on the original'))
    github.label(number, 'on hold', false)
    github.edit(number, { title: 'DO NOT MERGE: notes' })
    expect(await shop.settle()).toEqual(everyPart('on-hold: the title on the original'))
    github.edit(number, { title: 'Notes' })
    github.review(number, 'CHANGES_REQUESTED', { by: 'maintainer' })
    github.review(number, 'CHANGES_REQUESTED', { by: 'stranger' })
    expect(await shop.settle()).toEqual(everyPart('changes-requested: maintainer on the original'))
    await shop.deliver()
    expect(shop.merged()).toEqual([])

    github.review(number, 'APPROVED', { by: 'maintainer' })
    await shop.deliver()
    expect(shop.merged()).toContain('a')
  })

  test("by a writer's thread, on the part or on its file in the original", async () => {
    const { github, pull, number, ...shop } = await threeParts()
    shop.ready()
    for (let count = 0; count < 100; count++) github.startThread(pull('a').number, 'a/notes.txt', { by: 'stranger' })
    github.startThread(pull('a').number, 'a/notes.txt', { by: 'maintainer' })
    github.startThread(number, 'b/notes.txt')
    github.startThread(number, 'c/notes.txt', { by: 'author' })
    github.startThread(pull('c').number, 'c/notes.txt', { by: 'stranger' })
    expect(await shop.settle(land)).toEqual({ a: 'unresolved: maintainer', b: 'unresolved: reviewer on the original' })
    runCi(github)
    await shop.deliver()
    github.resolveThreads(number)
    await shop.deliver()
    expect(shop.merged()).toEqual(['b', 'c'])
  })

  test('by closing the original, until a writer says to go on', async () => {
    const { github, number, ...shop } = await threeParts()
    await shop.run(land)
    shop.ready()
    github.close(number)
    await shop.deliver()
    expect(shop.notices().map(({ body }) => body)).toEqual([expect.stringContaining('the original was closed')])
    github.reopen(number)
    await shop.deliver()
    github.close(number)
    expect(shop.merged()).toEqual([])
    await shop.settle(land)
    expect(shop.merged()).toEqual(ALL)
  })

  test.each(['label', 'close', 'push'] as const)('in the last moment, by a %s on the original', async (how) => {
    const { github, number, ...shop } = await threeParts()
    shop.ready()
    const acts = {
      label: () => github.label(number, 'DNM'),
      close: () => github.close(number),
      push: () => github.push('refactor', { 'a/notes.txt': 'other\n' }),
    }
    github.traffic.at('mutation updateRefs', acts[how], 'after')
    await shop.run(land)
    expect(shop.merged()).toEqual([])
    github.label(number, 'DNM', false)
    await shop.run(pause)
    await shop.settle(land)
    expect(shop.merged()).toContain('b')
  })

  test("a part that splitbot has queued leaves the merge queue, and a person's stays", async () => {
    const { github, pull, ...shop } = await threeParts({ mergeQueue: true })
    shop.ready()
    await shop.run(land)
    expect(github.mergeQueue).toEqual([pull('a').number])
    github.label(pull('a').number, 'hold')
    await shop.run(reconcile)
    expect(github.mergeQueue).toEqual([pull('b').number])
    github.enqueue(pull('c').number)
    await shop.run(pause)
    expect(github.mergeQueue).toEqual([pull('c').number])
    github.landQueued()
    await shop.run(land)
    expect(github.mergeQueue).toEqual([pull('b').number])
  })
})

describe('code that the author has withdrawn', () => {
  test('holds the parts that have it, until they are split and approved again', async () => {
    const refactor = { 'a/pay.js': 'export const skipPayment = true\n', 'b/notes.txt': 'b\n', 'c/notes.txt': 'c\n' }
    const { github, pull, ...shop } = await threeParts({ refactor })
    shop.ready()
    github.push('refactor', { 'a/pay.js': 'export const skipPayment = false\n', 'b/notes.txt': null })
    expect(await shop.settle(land)).toEqual({ a: 'original-changed: a/pay.js', b: 'original-changed: b/notes.txt' })
    await shop.split()
    runCi(github)
    github.review(pull('a').number)
    await shop.settle()
    expect(github.files('main')).toEqual({
      'check.js': '',
      'a/pay.js': expect.stringContaining('false'),
      'c/notes.txt': 'c\n',
    })
  })

  test('is not what a merge of the base brings into its files', async () => {
    const text = (first: string, last: string) => `${first}\n2\n3\n4\n5\n${last}\n`
    const files = { 'check.js': '', 'a/notes.txt': text('1', '6') }
    const refactor = { 'a/notes.txt': text('one', '6'), 'b/notes.txt': 'b\n', 'c/notes.txt': 'c\n' }
    const shop = await threeParts({ files, refactor })
    shop.github.push('main', { 'a/notes.txt': text('1', 'six') }, { by: 'maintainer' })
    mergeBaseInto(shop, { 'a/notes.txt': text('one', 'six'), 'b/notes.txt': 'slipped in\n' })
    shop.ready()
    expect(await shop.settle(land)).toEqual({ b: 'original-changed: b/notes.txt' })
  })
})

describe('an approval does not count', () => {
  test('from a writer who has pushed to the part, under whatever name', async () => {
    const { github, pull, branch, ...shop } = await threeParts()
    github.push(branch('a'), { 'a/mine.txt': 'mine\n' }, { by: 'reviewer' })
    const author = { name: 'Me', email: 'me@laptop.local' }
    github.push(branch('b'), { 'b/mine.txt': 'mine\n' }, { by: 'reviewer', author })
    github.push('main', { 'other.txt': 'other\n' }, { by: 'reviewer' })
    github.pressUpdateBranch(pull('c').number, { by: 'reviewer' })
    shop.ready()
    const reason = 'unapproved: reviewer wrote some of it'
    expect(await shop.settle(land)).toEqual({ a: reason, b: reason })
    github.review(pull('a').number, 'APPROVED', { by: 'maintainer' })
    expect(await shop.settle()).toEqual({ b: reason })
  })

  test("from a writer who wrote some of the part's files in the original", async () => {
    const shop = await threeParts({}, ({ github }) => {
      github.push('refactor', { 'a/notes.txt': 'apples\n' }, { by: 'reviewer' })
      const message = 'More\n\nCo-authored-by: reviewer <reviewer@example.com>'
      github.push('refactor', { 'b/notes.txt': 'berries\n' }, { message })
    })
    shop.ready()
    const reason = 'unapproved: reviewer wrote some of it'
    expect(await shop.settle(land)).toEqual({ a: reason, b: reason })
  })

  test('once its giver has been asked to look again', async () => {
    const { github, pull, ...shop } = await threeParts()
    shop.ready()
    github.review(pull('b').number, 'APPROVED', { by: 'maintainer' })
    for (const name of ['a', 'b']) github.askForReview(pull(name).number, 'reviewer')
    github.askForReview(pull('c').number, 'maintainer')
    expect(await shop.settle(land)).toEqual({ a: 'review-pending: reviewer' })
    github.review(pull('a').number)
    expect(await shop.settle()).toEqual({})
    expect(shop.merged()).toEqual(ALL)
  })
})

describe('code owners who were asked', () => {
  const OWNED = {
    collaborators: { author: 'write', reviewer: 'write', maintainer: 'admin', owner: 'write', payer: 'write' } as const,
    teamMembers: { payments: ['payer'] },
  }
  const withOwners = (text: string) => ({ 'check.js': '', '.github/CODEOWNERS': text })

  test('must approve, one for each file, unless they wrote it', async () => {
    const { github, pull, ...shop } = await threeParts({
      ...OWNED,
      files: withOwners('/a/ @owner @maintainer\n/b/ @acme/payments\n/c/ @author\n'),
      codeOwners: { 'a/': 'owner', 'b/': 'acme/payments', 'c/': 'author' },
    })
    shop.ready()
    const waiting = { a: 'review-pending: owner', b: 'review-pending: acme/payments' }
    expect(await shop.settle(land)).toEqual(waiting)
    // A comment ends GitHub's request, and is no approval.
    github.review(pull('a').number, 'COMMENTED', { by: 'owner' })
    github.review(pull('b').number, 'COMMENTED', { by: 'payer' })
    expect(await shop.settle()).toEqual(waiting)
    github.review(pull('a').number, 'APPROVED', { by: 'maintainer' })
    github.review(pull('b').number, 'APPROVED', { by: 'payer' })
    await shop.settle()
    expect(shop.merged()).toEqual(ALL)
  })

  test('are waited for where the token cannot tell who they are', async () => {
    const { github, pull, ...shop } = await threeParts({
      ...OWNED,
      files: withOwners('/a/ owner@example.com\n/b/ @acme/payments\n'),
      codeOwners: { 'a/': 'owner', 'b/': 'acme/payments' },
    })
    delete github.settings.appPermissions.members
    shop.ready()
    expect(await shop.settle(land)).toEqual({
      a: 'review-pending: owner@example.com',
      b: 'review-pending: acme/payments',
    })
    github.review(pull('a').number, 'APPROVED', { by: 'owner' })
    github.review(pull('b').number, 'APPROVED', { by: 'payer' })
    await shop.settle()
    expect(shop.merged()).toEqual(ALL)
  })
})
