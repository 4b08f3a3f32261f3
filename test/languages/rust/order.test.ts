import { expect, test } from '@jest/globals'
import { plan } from '../../plan/planning.js'
import type { Files } from '../../support/files.js'
import type { FileChanges } from '../../support/repository.js'
import { describeWith } from '../../support/tools.js'
import { block, CLEAN, fn, inPackage, manifest, source } from './support.js'

/** Cuts as finely as it may, so that only certain links hold anything together. */
async function expectGreen(base: Files, head: FileChanges, parts: number) {
  const split = await plan({ base: inPackage(base), head, config: 'maxFiles: 1\nmaxLines: 1\n' })
  await split.expectGreen(CLEAN)
  expect([split.parts.length, split.warnings.filter((warning) => warning.includes('resolve'))]).toEqual([parts, []])
}

const TWO_USERS = { 'src/lib.rs': 'pub mod a;\npub mod b;\nmod core;\n' }
const user = (body: string, ...imports: string[]) => source(...imports, fn('pub fn run() -> u32', body))

describeWith('cargo')('every state compiles without a warning', () => {
  test('a new private module comes with its mod line and its first user', () =>
    expectGreen(
      { 'src/lib.rs': 'pub mod a;\npub mod b;\n', 'src/a.rs': user('1'), 'src/b.rs': user('2') },
      {
        ...TWO_USERS,
        'src/core.rs': source(fn('pub fn one() -> u32', '1'), fn('pub fn two() -> u32', '2')),
        'src/a.rs': user('crate::core::one()'),
        'src/b.rs': user('two()', 'use crate::core::two;'),
      },
      2,
    ))

  test('a private module goes with its mod line and its last user', () =>
    expectGreen(
      {
        ...TWO_USERS,
        'src/core.rs': user('1'),
        'src/a.rs': user('crate::core::run()'),
        'src/b.rs': user('crate::core::run() + 1'),
      },
      { 'src/lib.rs': 'pub mod a;\npub mod b;\n', 'src/core.rs': null, 'src/a.rs': user('1'), 'src/b.rs': user('2') },
      2,
    ))

  test('a function is handed from its old user to its new one', () =>
    expectGreen(
      { ...TWO_USERS, 'src/core.rs': user('1'), 'src/a.rs': user('crate::core::run()'), 'src/b.rs': user('2') },
      { 'src/a.rs': user('1'), 'src/b.rs': user('crate::core::run() + 1') },
      2,
    ))

  test('a name becomes visible before it is used', () =>
    expectGreen(
      {
        'src/lib.rs': 'pub mod a;\npub mod b;\n',
        'src/a.rs': user('1'),
        'src/b.rs': source('mod inner;', fn('pub fn go() -> u32', 'inner::run()')),
        'src/b/inner.rs': user('1'),
      },
      {
        'src/a.rs': user('crate::b::inner::run()'),
        'src/b.rs': source('pub(crate) mod inner;', fn('pub fn go() -> u32', 'inner::run()')),
      },
      2,
    ))

  test('a re-export in a prelude comes with its first user', () =>
    expectGreen(
      {
        ...TWO_USERS,
        'src/core.rs': 'pub(crate) use std::cmp::max;\n',
        'src/a.rs': user('max(1, 2)', 'use crate::core::*;'),
        'src/b.rs': user('max(1, 3)', 'use crate::core::*;'),
      },
      {
        'src/core.rs': 'pub(crate) use std::cmp::{max, min};\n',
        'src/a.rs': user('max(1, min(2, 3))', 'use crate::core::*;'),
        'src/b.rs': user('max(1, min(3, 4))', 'use crate::core::*;'),
      },
      2,
    ))

  test("a trait's import comes with the code that calls its methods", () => {
    const file = (body: string, other: string, ...imports: string[]) =>
      source(...imports, fn('pub fn write(text: &mut String)', body), fn('pub fn other() -> u32', other))
    return expectGreen(
      { 'src/lib.rs': file("text.push('a');", '1') },
      { 'src/lib.rs': file("text.write_char('a').unwrap();", '2', 'use std::fmt::Write;') },
      2,
    )
  })

  test.each(['pub type Result<T> = std::io::Result<T>;', 'use std::io::Result;'])(
    '%s hides the prelude from all at once',
    (hider) => {
      const file = (type: string) => ['a', 'b'].map((name) => fn(`pub fn ${name}() -> ${type}`, 'Ok(1)'))
      return expectGreen(
        { 'src/lib.rs': source(...file('Result<u8, ()>')) },
        { 'src/lib.rs': source(hider, ...file('Result<u8>')) },
        1,
      )
    },
  )

  test('a variant and a field land with what matches and builds them', () => {
    const files = (isNew: boolean) => ({
      'src/lib.rs': 'pub mod a;\npub mod b;\npub mod kind;\npub mod size;\n',
      'src/kind.rs': source(block('pub enum Kind', `Small,${isNew ? '\nLarge,' : ''}`)),
      'src/size.rs': source(block('pub struct Size', `pub wide: u32,${isNew ? '\npub tall: u32,' : ''}`)),
      'src/a.rs': source(
        'use crate::kind::Kind;',
        block(
          'pub fn run(kind: Kind) -> u32',
          block('match kind', `Kind::Small => 1,${isNew ? '\nKind::Large => 2,' : ''}`),
        ),
      ),
      'src/b.rs': source(
        'use crate::size::Size;',
        fn('pub fn run() -> Vec<Size>', `vec![Size { wide: 1${isNew ? ', tall: 2' : ''} }]`),
      ),
    })
    return expectGreen(files(false), files(true), 2)
  })

  test('a trait gains a method with its implementations', () => {
    const files = (...more: string[]) => ({
      'src/lib.rs': source(
        'pub mod a;\npub mod b;',
        block('pub trait Named', 'fn name(&self) -> u32;', ...more.map((heading) => `${heading};`)),
      ),
      ...Object.fromEntries(
        ['a', 'b'].map((name) => [
          `src/${name}.rs`,
          source(
            'pub struct Own;',
            block(
              'impl crate::Named for Own',
              ...['fn name(&self) -> u32', ...more].map((heading) => fn(heading, '1')),
            ),
          ),
        ]),
      ),
    })
    return expectGreen(files(), files('fn size(&self) -> u32'), 1)
  })

  test('an impl is there before what converts by it, and a private method comes with its caller', () => {
    const type = ['pub struct Cents(pub u32);']
    const cents = (body: string) => source('use crate::core::Cents;', fn('pub fn run() -> Cents', body))
    return expectGreen(
      {
        'src/lib.rs': 'pub mod a;\npub mod b;\npub mod core;\n',
        'src/core.rs': source(...type),
        'src/a.rs': cents('Cents(1)'),
        'src/b.rs': cents('Cents(0)'),
      },
      {
        'src/core.rs': source(
          ...type,
          block('impl From<u32> for Cents', fn('fn from(count: u32) -> Self', 'Self(count)')),
          block('impl Cents', fn('pub(crate) fn none() -> Self', 'Self(0)')),
        ),
        'src/a.rs': cents('1.into()'),
        'src/b.rs': cents('Cents::none()'),
      },
      3,
    )
  })

  test('a file becomes a folder, and methods move between its files', () => {
    const [one, two] = [fn('pub fn one() -> u32', '1'), fn('pub fn two() -> u32', '2')]
    return expectGreen(
      { 'src/lib.rs': 'pub mod a;\n', 'src/a.rs': source('pub struct A;', block('impl A', one, two)) },
      {
        'src/a.rs': null,
        'src/a/mod.rs': source('mod more;', 'pub struct A;', block('impl A', one)),
        'src/a/more.rs': source(block('impl super::A', two)),
      },
      1,
    )
  })

  test('a new package comes with its manifests, and before its users', () =>
    expectGreen(
      { 'src/lib.rs': user('1') },
      {
        'Cargo.toml': manifest('shop', '[workspace]\n[dependencies]\nshop-tax = { path = "tax" }\n'),
        'tax/Cargo.toml': manifest('shop-tax'),
        'tax/src/lib.rs': source(fn('pub fn rate() -> u32', '20')),
        'src/lib.rs': user('shop_tax::rate()'),
      },
      2,
    ))
})
