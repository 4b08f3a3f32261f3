import { describe, expect, test } from '@jest/globals'
import { rust } from '../../../src/languages/rust/index.js'
import { type Files, treeOf } from '../../support/files.js'
import { inPackage, manifest } from './support.js'

const open = (files: Files) => rust.open(treeOf(inPackage(files)))

async function placesUsedBy(path: string, files: Files) {
  const uses = await (await open(files)).uses(path)
  return uses.map((use) => [use.path ?? use.specifier, use.name].filter(Boolean).join('#'))
}

const LIBRARY = {
  'src/lib.rs': 'pub mod cart;\npub mod money;\n',
  'src/money/mod.rs': 'mod cents;\npub use cents::Cents as Amount;\npub use self::cents::*;\npub const ONE: u32 = 1;\n',
  'src/money/cents.rs': 'pub struct Cents;\npub fn round() {}\nfn hidden() {}\n',
}

test('a macro that is named like a primitive type parses', async () => {
  const project = await open({ 'src/lib.rs': 'pub fn f() { g(str![[r#"\nx\n"#]]); }\n' })
  expect((await project.outline('src/lib.rs'))?.unsure).toBeUndefined()
})

describe('uses', () => {
  test.each([
    [
      'use crate::money::{self, Amount as A, ONE};',
      ['src/money/mod.rs', 'src/money/mod.rs#Amount', 'src/money/mod.rs#ONE'],
    ],
    ['fn f() { super::money::Amount::new() }', ['src/money/mod.rs#Amount']],
    ['use crate::money::*;\nfn f() { round(); hidden() }', ['src/money/mod.rs', 'src/money/mod.rs#round']],
    ['use crate::money::*;\nfn f(round: u8) { round; }', ['src/money/mod.rs']],
    ['fn f() { use crate::money as m; m::ONE; }', ['src/money/mod.rs', 'src/money/mod.rs#ONE']],
    ['fn f() { assert!(crate::money::ONE > x.round()) }', ['src/money/mod.rs#ONE']],
    ['use crate::money::*;\nfn f() { println!("{ONE} {{round}}") }', ['src/money/mod.rs', 'src/money/mod.rs#ONE']],
    ['macro_rules! m { () => { $crate::money::ONE } }', ['src/money/mod.rs#ONE']],
    ['mod tests { use super::super::money::ONE; }', ['src/money/mod.rs#ONE']],
    ['/// ```\n/// # use shop::money::ONE;\n/// ```\nfn f() {}', ['src/money/mod.rs#ONE']],
    ['/// ```text\n/// use shop::money::ONE;\n/// ```\nfn f() {}', []],
    ['use crate::money::Gone;\nuse std::fmt::Debug;', ['src/money/mod.rs#Gone', 'std::fmt#Debug']],
  ])('%s', async (code, places) => {
    expect(await placesUsedBy('src/cart.rs', { ...LIBRARY, 'src/cart.rs': code })).toEqual(places)
  })

  test('a private import of a parent leads on to its definition', async () => {
    const files = { ...LIBRARY, 'src/lib.rs': 'use money::ONE;\nmod cart;\nmod money;\n' }
    const places = await placesUsedBy('src/cart.rs', { ...files, 'src/cart.rs': 'use super::*;\nconst A: u32 = ONE;' })
    expect(places).toEqual(['src/lib.rs', 'src/money/mod.rs#ONE'])
  })

  test('modules are found through #[path], inline modules and macros', async () => {
    const places = await placesUsedBy('src/lib.rs', {
      'src/lib.rs': '#[path = "x/y.rs"]\nmod a;\nmod b { pub mod c; }\ngate! { mod d; }\nuse {a::A, b::c::C, d::D};',
      'src/x/y.rs': 'pub struct A;',
      'src/b/c.rs': 'pub struct C;',
      'src/d.rs': 'pub struct D;',
    })
    expect(places).toEqual(['src/x/y.rs#A', 'src/b/c.rs#C', 'src/d.rs#D'])
  })

  test('crates are found through path, renamed and workspace dependencies', async () => {
    const places = await placesUsedBy('app/tests/all.rs', {
      'Cargo.toml': '[workspace]\n[workspace.dependencies]\nshop-core = { path = "core" }\n',
      'core/Cargo.toml': manifest('shop-core'),
      'core/src/lib.rs': 'pub struct A;',
      'tax/Cargo.toml': manifest('tax', '[lib]\npath = "tax.rs"\n'),
      'tax/tax.rs': 'pub struct B;',
      'app/Cargo.toml': manifest(
        'app',
        '[dependencies]\nshop-core.workspace = true\nvat = { package = "tax", path = "../tax" }',
      ),
      'app/src/lib.rs': 'pub struct C;',
      'app/tests/all.rs': 'use {shop_core::A, vat::B, app::C};',
    })
    expect(places).toEqual(['core/src/lib.rs#A', 'tax/tax.rs#B', 'app/src/lib.rs#C'])
  })

  test('in the 2015 edition, an import starts at the root', async () => {
    const files = { ...LIBRARY, 'Cargo.toml': '[package]\nname = "shop"', 'src/cart.rs': 'use money::ONE;' }
    expect(await placesUsedBy('src/cart.rs', files)).toEqual(['src/money/mod.rs#ONE'])
  })
})

test('a name is traced through re-exports and globs, but not through a private import', async () => {
  const project = await open({ ...LIBRARY, 'src/cart.rs': 'use crate::money::ONE;\npub use crate::cart::*;' })
  const trace = async (path: string, name: string) =>
    (await project.trace({ path, name })).map((place) => `${place.path}#${place.name}`)
  expect(await trace('src/money/mod.rs', 'Amount')).toEqual(['src/money/mod.rs#Amount', 'src/money/cents.rs#Cents'])
  expect(await trace('src/money/mod.rs', 'round')).toEqual(['src/money/mod.rs#round', 'src/money/cents.rs#round'])
  expect(await trace('src/money/mod.rs', 'hidden')).toEqual([])
  expect(await trace('src/cart.rs', 'ONE')).toEqual([])
  expect(await trace('src/cart.rs', 'Nothing')).toEqual([])
})

test('a layout has methods within their impl, and tests within their module', async () => {
  const code =
    'use std::{fmt, io::Read as _};\nmod a;\nstruct S;\nimpl fmt::Debug for S { fn fmt(&self) {} }\n#[cfg(test)]\nmod tests { #[test] fn works() {} }'
  const { blocks, references } = (await (await open({ 'src/lib.rs': code })).layout('src/lib.rs'))!
  expect(
    blocks.map(({ kind, name, children }) => [
      kind,
      name,
      ...(children ?? []).map((child) => `${child.kind} ${child.name}`),
    ]),
  ).toEqual([
    ['import', 'use std::'],
    ['definition', 'mod a'],
    ['definition', 'S'],
    ['definition', 'impl Debug for S', 'member S.fmt'],
    ['suite', 'tests', 'test works'],
  ])
  expect(blocks[0]?.items?.map(({ word, text }) => [word, text])).toEqual([
    ['fmt', 'fmt'],
    [undefined, 'io::Read as _'],
  ])
  expect(references.map(({ name }) => name)).toEqual(['fmt', 'S'])
})

test('code that is nested too deeply is unsure, and a manifest that does not parse is no error', async () => {
  const project = await open({
    'Cargo.toml': '[package',
    'src/lib.rs': `const A: u8 = ${'('.repeat(5000)}1${')'.repeat(5000)};`,
  })
  expect((await project.outline('src/lib.rs'))?.unsure).toBe('it is nested too deeply')
})
