import { expect, test } from '@jest/globals'
import { rust } from '../../../src/languages/rust/index.js'
import { run } from '../../plan/planning.js'
import { treeOf } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { FORMATTED } from './support.js'

const LONG = Array.from({ length: 12 }, (_, at) => `Name${'x'.repeat(at)}`).join(', ')

describeWith('cargo')('writeImport', () => {
  test.each([
    `use a::{self, b, c as d, B, C_D, ${LONG}};`,
    `#[cfg(unix)]\npub(crate) use a::{b::{self, C, ${LONG}}, c::D, e, f, g::{h::{I, J}, *}, K};`,
    'use {a::B, c::{d, E}, f};',
  ])('any share of %s is laid out as rustfmt would', async (statement) => {
    const text = `${statement}\n`
    const block = (await (await rust.open(treeOf({ 'lib.rs': text }))).layout('lib.rs'))!.blocks[0]!
    const written: string[] = []
    for (let seed = 1; written.length < 60;) {
      const share = (written.length % 5) + 1
      const items = block.items!.filter(() => (seed = (seed * 48271) % 2147483647) % 6 < share)
      if (items.length && items.length < block.items!.length)
        written.push(await rust.writeImport({ items, models: [{ block, text }] }))
    }
    expect(run(FORMATTED, { 'lib.rs': `${written.join('\n\n')}\n` })).toEqual({ passed: true, output: '' })
  })
})
