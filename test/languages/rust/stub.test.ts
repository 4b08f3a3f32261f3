import { expect, test } from '@jest/globals'
import { findStragglers, planDeprecation, planPort } from '../../../src/plan/index.js'
import { plan, run } from '../../plan/planning.js'
import type { Files } from '../../support/files.js'
import type { FileChanges } from '../../support/repository.js'
import { describeWith } from '../../support/tools.js'
import { block, CLEAN, fn, inPackage, manifest, source } from './support.js'

const ROUND = fn('pub fn round(cents: u32) -> u32', '(cents + 50) / 100 * 100')
const caller = (module: string) => source(`use ${module}::round;`, fn('pub fn run() -> u32', 'round(120)'))

async function foundationOf(base: Files, head: FileChanges) {
  const split = await plan({ base: inPackage(base), head, config: 'rest: directory\nmaxFiles: 1' })
  await split.expectGreen(CLEAN)
  const names = split.parts.map(({ name }) => name)
  return { ...split, names, files: await split.filesAfter(split.parts[0]!.commits) }
}

describeWith('cargo')('stubs', () => {
  test('a moved folder keeps its mod lines, in order', async () => {
    const { names, files } = await foundationOf(
      {
        'src/lib.rs': 'pub mod cart;\nmod old;\npub mod shelf;\n',
        'src/old/mod.rs': 'pub mod cents;\n',
        'src/old/cents.rs': source(ROUND),
        'src/cart.rs': caller('crate::old::cents'),
        'src/shelf.rs': caller('crate::old::cents'),
      },
      {
        'src/lib.rs': 'pub mod cart;\nmod money;\npub mod shelf;\n',
        'src/old/mod.rs': null,
        'src/old/cents.rs': null,
        'src/money/mod.rs': 'pub mod cents;\n',
        'src/money/cents.rs': source(ROUND),
        'src/cart.rs': caller('crate::money::cents'),
        'src/shelf.rs': caller('crate::money::cents'),
      },
    )
    expect(names).toEqual(['foundation', 'cart', 'shelf', 'remove-stubs'])
    expect(files['src/lib.rs']).toBe('pub mod cart;\nmod money;\nmod old;\npub mod shelf;\n')
    expect(files['src/old/cents.rs']).toContain('#[allow(unused_imports)]\npub use crate::money::cents::round;\n')
  })

  test("a forwarder takes the place of the file's own import, and goes through the public path", async () => {
    const rest = [
      fn('pub fn twice() -> u32', 'max(round(1), 2)'),
      `#[cfg(test)]\n${block('mod tests', '#[test]\nfn works() {}')}`,
    ]
    const { names, files } = await foundationOf(
      {
        'src/lib.rs': 'pub mod cart;\npub mod util;\n',
        'src/util.rs': source('use std::cmp::max;', ROUND, ...rest),
        'src/cart.rs': caller('crate::util'),
      },
      {
        'src/lib.rs': 'pub mod cart;\npub mod money;\npub mod util;\n',
        'src/money.rs': source('mod cents;', 'pub use cents::round;'),
        'src/money/cents.rs': source(ROUND),
        'src/util.rs': source('use crate::money::round;\nuse std::cmp::max;', ...rest),
        'src/cart.rs': caller('crate::money'),
      },
    )
    expect(names).toEqual(['foundation', 'cart', 'remove-stubs'])
    const forwarder = '// Stub: moved to crate::money::round.\n#[allow(unused_imports)]\npub use crate::money::round;'
    expect(files['src/util.rs']).toBe(source('use std::cmp::max;', rest[0]!, forwarder, rest[1]!))
  })

  test('a forwarder that a re-export leaves behind is not called unreachable', async () => {
    const root = (module: string) => source('#![warn(unreachable_pub)]', `mod ${module};`, `pub use ${module}::round;`)
    const { stubs } = await foundationOf(
      { 'src/lib.rs': root('old'), 'src/old.rs': source(ROUND) },
      { 'src/lib.rs': root('money'), 'src/old.rs': null, 'src/money.rs': source(ROUND) },
    )
    expect(stubs.map(({ path }) => path)).toEqual(['src/old.rs'])
  })

  test('a module gets no stub where it would hide another crate', async () => {
    const root = (module: string, library: string) =>
      source(
        `mod ${module};`,
        `use ${library}::cmp::max;`,
        fn('pub fn run() -> u32', `max(self::${module}::round(1), 2)`),
      )
    const { stubs } = await foundationOf(
      { 'src/lib.rs': root('core', '::core'), 'src/core.rs': source(ROUND) },
      { 'src/lib.rs': root('inner', 'core'), 'src/core.rs': null, 'src/inner.rs': source(ROUND) },
    )
    expect(stubs).toEqual([])
  })

  test('a name is forwarded to another crate only if that is a dependency', async () => {
    const workspace = {
      'Cargo.toml': manifest('shop', '[workspace]\n[dependencies]\ntax = { path = "tax" }\n'),
      'tax/Cargo.toml': manifest('tax'),
      'examples/cart.rs': source(fn('fn main()', 'shop::round(1);')),
    }
    const [here, there] = [source('pub const ONE: u32 = 1;', ROUND), source('pub const ONE: u32 = 1;')]
    const ported = (crate: string) => ({ 'examples/cart.rs': source(fn('fn main()', `${crate}::round(1);`)) })
    const down = await foundationOf(
      { ...workspace, 'src/lib.rs': here, 'tax/src/lib.rs': there },
      { 'src/lib.rs': there, 'tax/src/lib.rs': here, ...ported('tax') },
    )
    expect(down.files['src/lib.rs']).toContain('pub use tax::round;')
    const up = await foundationOf(
      { ...workspace, 'src/lib.rs': there, 'tax/src/lib.rs': here, ...ported('tax') },
      { 'src/lib.rs': here, 'tax/src/lib.rs': there, ...ported('shop') },
    )
    expect([up.stubs, JSON.stringify([up.warnings, up.parts.map(({ notes }) => notes)])]).toEqual([
      [],
      expect.stringContaining('does not depend on'),
    ])
  })

  test('stragglers of every form are warned and ported', async () => {
    const code = [
      'pub const LIMIT: u32 = 1000 * 1000 + 100;',
      block('pub struct Till', 'pub drawer: Vec<u32>,\npub opened: bool,'),
      block('pub enum Coin', 'Penny,\nPound,'),
      fn(
        'pub async fn count<T: Default>(till: &Till, mut seen: HashSet<u32>) -> usize',
        'seen.insert(1);\n    seen.len() + till.drawer.len()',
      ),
    ]
    const moved = source('use std::collections::HashSet;', ...code)
    const late = {
      'tests/list.rs': source(
        'use shop::old::{count, Coin::Penny, Till};\nuse shop::ONE;',
        fn('pub fn run(till: &Till)', 'let _ = (count::<u8>(till, [ONE].into()), Penny);'),
      ),
      'tests/glob.rs': source('use shop::old::*;', fn('pub fn run() -> u32', 'LIMIT')),
      'tests/path.rs': source('use shop::old;', fn('pub fn run() -> Vec<u32>', 'vec![old::LIMIT, shop::old::LIMIT]')),
    }
    const split = await plan({
      base: inPackage({ 'src/lib.rs': source('pub mod old;', 'pub const ONE: u32 = 1;'), 'src/old.rs': moved }),
      head: {
        'src/lib.rs': source('pub mod money;', 'pub const ONE: u32 = 1;'),
        'src/old.rs': null,
        'src/money.rs': moved,
      },
      since: late,
    })
    const { store, stubs, stragglers, base: commit } = split
    const landed = split.part('foundation').commits
    const deprecated = [
      ...landed,
      ...(await planDeprecation({ store, stubs, commit, tree: await split.treeAfter(landed) }))!.commits,
    ]
    const stubbed = { store, stubs, commit, tree: await split.treeAfter(deprecated) }
    expect(await planDeprecation(stubbed)).toBeUndefined()
    const { output } = run(
      'cargo check -q --offline --all-targets --message-format short',
      await split.filesAfter(deprecated),
    )
    expect(new Set(output.match(/(?<=use crate::money::)\w+/g))).toEqual(new Set(['LIMIT', 'Till', 'count']))

    const { part, manual } = await planPort({ ...stubbed, stragglers })
    const ported = [...deprecated, ...part!.commits]
    expect([manual, await findStragglers({ ...stubbed, tree: await split.treeAfter(ported) })]).toEqual([[], []])
    expect(run(CLEAN, await split.filesAfter(ported))).toEqual({ passed: true, output: '' })
    expect(run(CLEAN, await split.filesAfter([...ported, ...split.part('remove-stubs').commits]))).toEqual({
      passed: true,
      output: '',
    })
  })
})
