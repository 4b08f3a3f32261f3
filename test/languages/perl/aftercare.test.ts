import { expect, test } from '@jest/globals'
import type { Stub } from '../../../src/languages/language.js'
import { perl } from '../../../src/languages/perl/index.js'
import { treeOf, type Files } from '../../support/files.js'
import { describeWith } from '../../support/tools.js'
import { expectPasses, expectTraced, exporter, module, NEW, OLD, run, stubbed, stubOf } from './support.js'

const MOVED = `our $level = 4;
sub apply(&) { (wantarray ? 'list ' : 'scalar ') . (caller 0)[0] . $_[0]->() }
use constant LIMIT => 10;
sub fmt { "<@_>" }`
const TAGS = `our @EXPORT = qw(apply);\nour %EXPORT_TAGS = (all => \\@EXPORT_OK);`
const before = {
  [OLD]: exporter('Old', 'apply LIMIT fmt $level stays dated', `${TAGS}\n${MOVED}\nsub stays { 1 }\nsub dated { 2 }`),
}
const after = {
  [OLD]: exporter('Old', 'stays', `our %EXPORT_TAGS = (all => \\@EXPORT_OK);\nsub stays { 1 }`),
  [NEW]: exporter('New', 'apply LIMIT render $level', MOVED.replace('fmt', 'render')),
}
const partial = stubOf('apply LIMIT fmt>render $level', { kept: ['dated'] })

const CLASS = `sub new { my $class = shift; bless {}, $class }\nsub make { my $class = shift; $class->new }\nsub size { my $self = shift; 3 }`
const whole = stubOf('new make>build size', { path: 'lib/Old/Box.pm', movedTo: 'lib/New/Crate.pm' })
const classAfter = { 'lib/New/Crate.pm': module('New::Crate', CLASS.replace('make', 'build')) }
const classStubbed = () => stubbed({ 'lib/Old/Box.pm': module('Old::Box', CLASS) }, classAfter, whole)

async function deprecated(files: Files, stub: Stub) {
  const result = { ...files, [stub.path]: await perl.stubs.aftercare.deprecate(stub, treeOf(files)) }
  expect(await perl.stubs.aftercare.deprecate(stub, treeOf(result))).toBe(result[stub.path])
  await expectTraced(result, stub)
  return result
}

const ported = (files: Files, stub: Stub, text: string) =>
  perl.stubs.aftercare.port('t/a.t', [stub], treeOf({ ...files, 't/a.t': text }))

describeWith('perl')('deprecated Perl stubs', () => {
  test('each name works as before and warns once, at its caller', async () => {
    const files = await deprecated(await stubbed(before, after, partial), partial)
    const { stdout, stderr } = run(
      files,
      `use Old qw(:all);
      for (1, 2) { print scalar(apply { '!' }), LIMIT + 1, fmt(1), dated(), stays(), $level, "\\n" }
      package Other; use Old qw($level);`,
    )
    expect(stdout).toBe('scalar main!11<1>214\n'.repeat(2))
    expect(stderr.trimEnd().split('\n')).toEqual([
      '$Old::level is deprecated: use $New::level instead at main.pl line 1.',
      'Old::apply is deprecated: use New::apply instead at main.pl line 2.',
      'Old::LIMIT is deprecated: use New::LIMIT instead at main.pl line 2.',
      'Old::fmt is deprecated: use New::render instead at main.pl line 2.',
      'Old::dated is deprecated and will be removed at main.pl line 2.',
    ])
    expectPasses(files, `use Old qw(stays); use New qw(render); is render(stays), '<1>'`)
  })

  test.each(['use Old::Box;', "package Kid; use parent 'Old::Box';"])('a whole stub warns at %s', async (load) => {
    const { stdout, stderr } = run(
      await deprecated(await classStubbed(), whole),
      `${load} print Old::Box->make->size for 1, 2`,
    )
    expect({ stdout, stderr }).toEqual({
      stdout: '33',
      stderr: 'Old::Box is deprecated: use New::Crate instead at main.pl line 1.\n',
    })
  })

  test('a prototype survives where signatures are on', async () => {
    const files = await deprecated(
      await stubbed(
        before,
        { ...after, [OLD]: 'package Old;\nuse v5.20;\nuse experimental "signatures";\n1;\n' },
        partial,
      ),
      partial,
    )
    expect(run(files, `use Old; print apply { '!' }`).stdout).toBe('list main!')
  })

  test('a ported caller runs without the stub', async () => {
    const text = `use Old qw(:all); is fmt(stays), '<1>'; is Old::fmt(LIMIT), '<10>'; is "$Old::level", 4`
    expectPasses(after, await ported(await stubbed(before, after, partial), partial, text))
  })
})

test.each([
  ['use Old qw(apply stays);\n', 'use Old qw(stays);\nuse New qw(apply);\n'],
  [
    'use Old qw(fmt);\r\nfmt(&fmt, $x->fmt, $h{fmt}); # fmt\r\n',
    'use New qw(render);\r\nrender(&render, $x->fmt, $h{fmt}); # fmt\r\n',
  ],
  ['use Old;\napply { 1 };\n', 'use Old;\nuse New qw(apply);\napply { 1 };\n'],
  [
    'use Old ();\nOld::fmt($Old::level, "${Old::level}");\n',
    'use New ();\nNew::render($New::level, "${New::level}");\n',
  ],
  [
    'sub f {\n  require Old;\n  Old::fmt(Old::stays());\n}\n',
    'sub f {\n  require Old;\n  require New;\n  New::render(Old::stays());\n}\n',
  ],
  ['use lib "x";\nOld::fmt();\n', 'use lib "x";\nuse New ();\nNew::render();\n'],
  ['use Old qw(fmt);\nsub render { fmt() }\n', undefined],
  ['use Old qw(dated);\nlocal *Old::fmt = sub { };\n', undefined],
])('port rewrites %j', async (text, expected = text) => {
  expect(await ported(await stubbed(before, after, partial), partial, text)).toBe(expected)
})

test.each([
  [
    "use Old::Box;\nOld::Box->make->size;\nnew Old::Box;\n$x->isa('Old::Box');\n",
    "use New::Crate;\nNew::Crate->build->size;\nnew New::Crate;\n$x->isa('New::Crate');\n",
  ],
  ['package Kid;\nuse parent qw(Other Old::Box);\n', 'package Kid;\nuse parent qw(Other New::Crate);\n'],
  ["use_ok 'Old::Box';\nisa_ok $x, Old::Box;\n", "use_ok 'New::Crate';\nisa_ok $x, New::Crate;\n"],
  ['use Old::Box;\n$class->make;\n', undefined],
  ["use Old::Box;\nOld::Box->new if ref $x eq 'Old::Box';\n", undefined],
  ["package Kid;\nuse parent 'Old::Box';\nsub make { }\n", undefined],
])('port of a class rewrites %j', async (text, expected = text) => {
  expect(await ported(await classStubbed(), whole, text)).toBe(expected)
})

test('port follows a required file', async () => {
  const stub = stubOf('f', { path: 't/tools.pl', movedTo: 't/lib/tools.pl' })
  const files = await stubbed({ 't/tools.pl': 'sub f { 1 } 1;' }, { 't/lib/tools.pl': 'sub f { 1 } 1;' }, stub)
  expect(await ported(files, stub, 'require "./t/tools.pl"; require "$Bin/tools.pl";')).toBe(
    'require "./t/lib/tools.pl"; require "$Bin/lib/tools.pl";',
  )
})

test('stragglers are searched for by package and by file name', async () => {
  expect(await perl.stubs.searchTerms(whole, treeOf(await classStubbed()))).toEqual(['Old::Box', 'Box.pm'])
})

test("only a distribution's lib is published", async () => {
  const tree = treeOf({ 'dist/Makefile.PL': '' })
  const published = (path: string) => perl.stubs.isPublished(stubOf('', { path }), tree)
  expect(await Promise.all(['dist/lib/A.pm', 'dist/t/lib/A.pm', 'lib/A.pm'].map(published))).toEqual([
    true,
    false,
    false,
  ])
})

test('a MANIFEST lists the old module beside the new one', () => {
  expect(perl.stubs.bridgeSettings('MANIFEST', 'README\nlib/Old.pm\n', 'lib/New.pm')).toBe('lib/New.pm\nlib/Old.pm\n')
})
