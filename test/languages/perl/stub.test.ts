import { expect, test } from '@jest/globals'
import { describeWith } from '../../support/tools.js'
import { expectPasses, exporter, module, NEW, OLD, stubbed, stubOf, write } from './support.js'

const TOOLS = `use base 'Exporter';
our $VERSION = '1.25';
our @EXPORT = qw(apply);
our @EXPORT_OK = qw(context who LIMIT $level @queue stays);
our %EXPORT_TAGS = (all => [@EXPORT, @EXPORT_OK], state => [qw($level @queue)]);
use constant LIMIT => 10;
our $level = 1;
our @queue = (1, 2);
sub apply(&@) { my $code = shift; map { $code->() } @_ }
sub context { wantarray ? 'list' : defined wantarray ? 'scalar' : die "void\\n" }
sub who { join ':', (caller 0)[0, 1] }
sub current { $level }
sub _secret { 42 }
sub stays { 'stays' }`
const TOOL_NAMES = 'apply context who LIMIT $level @queue current _secret'
const OWN_TESTS = `use Old 1.2; use Old qw(:all); use Old qw(:state);
  is_deeply [apply { $_ * 2 } 1, 2], [2, 4];
  is_deeply [context(), scalar context()], ['list', 'scalar'];
  is who(), 'main:main.pl';
  is LIMIT + 1, 11;
  is stays(), 'stays';
  is Old::_secret(), 42;
  is "@queue @Old::queue", '1 2 1 2';
  $level = 2; is Old::current(), 2;
  { local $Old::level = 3; is Old::current(), 3 }
  is_deeply \\@Old::EXPORT, ['apply']`

const SHAPE = `use overload '""' => sub { 'shape' }, fallback => 1;
sub new { my ($class, %args) = @_; bless {%args}, $class }
sub area { my $self = shift; $self->_side ** 2 }
sub _side { $_[0]{side} }`

describeWith('perl')('Perl stubs, run by perl', () => {
  const before = { [OLD]: module('Old', TOOLS) }

  test("a renamed module passes the old module's own tests", async () => {
    expectPasses(before, OWN_TESTS)
    const files = await stubbed(
      before,
      { [NEW]: module('New', TOOLS) },
      stubOf(`${TOOL_NAMES} stays`, { movedTo: NEW }),
    )
    expectPasses(files, `${OWN_TESTS}; is \\&Old::apply, \\&New::apply; is \\$Old::level, \\$New::level`)
  })

  test('a module forwards to a file that has no package', async () => {
    const answer = 'sub answer { 42 }'
    const forwards = [{ name: 'answer', to: { path: 't/tools.pl', name: 'answer' } }]
    const files = await stubbed(
      { [OLD]: exporter('Old', 'answer', answer) },
      { 't/tools.pl': `${answer}\n1;\n` },
      stubOf('', { whole: true, forwards }),
    )
    expectPasses(files, `use Old 'answer'; is answer(), 42; is Old::answer(), 42`)
  })

  test.each([
    ['keeps its lists', `use base 'Exporter';\nour @EXPORT_OK = qw(stays);\nour %EXPORT_TAGS = (all => \\@EXPORT_OK);`],
    ['declares its lists in a block', `use base 'Exporter';\nBEGIN { our @EXPORT_OK = qw(stays) }`],
    ['imports some moved names', `use New qw(who $level);\nuse Exporter 'import';\nour @EXPORT_OK = qw(stays);`],
  ])('a surviving module that %s passes them too', async (_, head) => {
    const rest = module('Old', `our $VERSION = '1.25';\n${head}\nsub stays { 'stays' }`)
    const files = await stubbed(before, { [OLD]: rest, [NEW]: module('New', TOOLS) }, stubOf(TOOL_NAMES))
    expectPasses(files, OWN_TESTS)
  })

  test.each([
    ['only documentation', 'package Old;\n1;\n__END__\n=head1 NAME\n'],
    ['no final semicolon', 'package Old;\nsub x1 { 1 }\n1'],
    ['a statement as its value', 'package Old;\nour $text = <<END;\ntext\nEND\n'],
    ['a statement without a semicolon as its value', 'package Old;\nour $x = 1 # one\n'],
    ['a package block', 'package Old {\n  sub x1 { 1 }\n}\n1;\n'],
    ['a second package', 'package Old;\nsub x1 { 1 }\npackage Old::Inner;\nsub f { 0 }\n1;\n'],
  ])('forwarders fit into a module with %s', async (_, rest) => {
    const after = { [OLD]: rest, [NEW]: exporter('New', 'g', 'sub g { 7 }') }
    const files = await stubbed({ [OLD]: exporter('Old', 'f', 'sub f { 7 }') }, after, stubOf('f>g'))
    expectPasses(files, `use Old qw(f); is f(), 7`)
  })

  test('objects made by either name of a class answer to both, as do subclasses', async () => {
    const stub = stubOf('new area>size', { movedTo: NEW })
    const after = { [NEW]: module('New', SHAPE.replace('area', 'size')) }
    const files = await stubbed({ [OLD]: module('Old', SHAPE) }, after, stub)
    expectPasses(
      files,
      `package Early { use parent 'Old'; sub _side { 5 } sub area { $_[0]->SUPER::area + 1 } }
      package Late { use parent 'New' }
      for my $class (qw(Old New Early Late)) {
        isa_ok $class->new, $_ for qw(Old New);
        ok !$class->new->isa('Other');
        is $class->new . '', 'shape';
      }
      is(Old->new(side => 3)->area, 9); is(Early->new->area, 26); ok !New->new->isa('Early')`,
    )
  })

  test('a hierarchy renamed as a whole keeps every old isa', async () => {
    const child = (name: string, parent: string) => module(name, `use parent '${parent}';`)
    const old = { [OLD]: module('Old', SHAPE), 'lib/Old/Kid.pm': child('Old::Kid', 'Old') }
    const after = { [NEW]: module('New', SHAPE), 'lib/New/Kid.pm': child('New::Kid', 'New') }
    const files = {
      ...(await stubbed(old, after, stubOf('new', { movedTo: NEW }))),
      ...(await stubbed(old, after, stubOf('', { path: 'lib/Old/Kid.pm', movedTo: 'lib/New/Kid.pm' }))),
    }
    expectPasses(
      files,
      `use Old::Kid; use Old; for my $c (qw(Old::Kid New::Kid)) { isa_ok $c->new, $_ for qw(Old New Old::Kid New::Kid) }`,
    )
  })

  test('a method that the renamed class only inherits still answers by both names', async () => {
    const after = { 'lib/Base.pm': module('Base', SHAPE), [NEW]: module('New', "use parent 'Base';") }
    const files = await stubbed({ [OLD]: module('Old', SHAPE) }, after, stubOf('new area', { movedTo: NEW }))
    expectPasses(files, `use Old; is($_->new(side => 3)->area, 9) for qw(Old New)`)
  })

  test('a variable and a sub of one name are both forwarded', async () => {
    const body = 'our $level = 1; sub level { $level }'
    const stub = stubOf('$level level', { movedTo: NEW })
    const files = await stubbed({ [OLD]: module('Old', body) }, { [NEW]: module('New', body) }, stub)
    expectPasses(files, 'use Old; local $Old::level = 2; is Old::level(), 2')
  })

  test('computed export lists are taken from the new module', async () => {
    const body = `use Exporter 'import'; our @EXPORT_OK = map { "f$_" } 1, 2; sub f1 { 1 } sub f2 { 2 }`
    const stub = stubOf('f1 f2', { movedTo: NEW })
    const files = await stubbed({ [OLD]: module('Old', body) }, { [NEW]: module('New', body) }, stub)
    expectPasses(files, 'use Old (); use Old @Old::EXPORT_OK; is f1() + f2(), 3')
  })

  test('a custom import still sees the real caller', async () => {
    const body = `sub import { my ($class, $name) = @_; no strict 'refs'; *{caller() . "::$name"} = sub { $class } }`
    const stub = stubOf('', { movedTo: NEW })
    expectPasses(
      await stubbed({ [OLD]: module('Old', body) }, { [NEW]: module('New', body) }, stub),
      `use Old 'made'; is made(), 'New'`,
    )
  })

  test('names that the old module passed on from a wildcard are still exported', async () => {
    const base = { 'lib/Base.pm': module('Base', `use Exporter 'import'; our @EXPORT = qw(f); sub f { 1 }`) }
    const old = { ...base, [OLD]: exporter('Old', 'f', 'use Base;') }
    expectPasses(await stubbed(old, base, stubOf('', { whole: true })), `use Old 'f'; is f(), 1`)
  })

  test.each(['Old', 'New', 'Middle'])('a stub closes no import cycle when %s loads first', async (first) => {
    const middle = { 'lib/Middle.pm': exporter('Middle', 'mid', `use Old qw(base);\nsub mid { base() + 1 }`) }
    const old = { ...middle, [OLD]: exporter('Old', 'base top', 'sub base { 1 }\nsub top(&) { 3 }') }
    const after = {
      ...middle,
      [OLD]: exporter('Old', 'base', 'sub base { 1 }'),
      [NEW]: exporter('New', 'top', `use Middle qw(mid);\nsub top(&) { mid() + $_[0]->() }`),
    }
    const files = await stubbed(old, after, stubOf('top'))
    expectPasses(files, `use ${first} (); use Old qw(top); $@ = 'kept'; is((top { 1 }), 3); is $@, 'kept'`)
  })

  test('a kept function comes with its helpers, constants and imports', async () => {
    const body = `use List::Util qw(sum max);\nuse constant { STEP => 2, OTHER => 3 };\nsub _twice { STEP * shift }\nsub total { my (@n) = @_; _twice(sum @n) }`
    const files = await stubbed(
      { [OLD]: exporter('Old', 'total', body) },
      { [OLD]: module('Old', '') },
      stubOf('', { kept: ['total'] }),
    )
    expectPasses(files, `use Old qw(total); is total(1, 2), 6`)
    expect(files[OLD]).not.toMatch(/max|OTHER/)
  })

  test('a file name cannot inject code into a stub', async () => {
    const movedTo = `t/x'.die(1).'\\\n die 2; #@{[die 3]}.pl`
    const stub = stubOf('helper', { path: 't/tools.pl', movedTo })
    const text = 'sub helper { 5 }\n1;\n'
    expectPasses(
      await stubbed({ 't/tools.pl': text }, { [movedTo]: text }, stub),
      `require './t/tools.pl'; is helper(), 5`,
    )
  })
})

test("a stub keeps the file's licence, pragmas and line ends", async () => {
  const text = (name: string) => `\ufeff# Licence\n${exporter(name, 'f', 'sub f { 1 }')}`.replaceAll('\n', '\r\n')
  const files = await stubbed({ [OLD]: text('Old') }, { [NEW]: text('New') }, stubOf('f', { movedTo: NEW }))
  expect(files[OLD].split('\r\n')).toEqual([
    '\ufeff# Licence',
    'package Old;',
    'use strict;',
    'use warnings;',
    '',
    '# Moved to New.',
    'use New ();',
    'BEGIN { *f = \\&New::f }',
    '',
    "use Exporter 'import';",
    'our @EXPORT_OK = qw(f);',
    '',
    '1;',
    '',
  ])
})

test.each([
  ['sub f($) { 1 }', 'sub f($$) { 1 }', 'its prototype changed'],
  ['sub f { my ($self, $x) = @_ }', 'sub f { my ($x) = @_ }', 'a method became a function'],
  ['sub f { my ($self) = @_ }', 'sub f { my ($self) = @_ }', 'the method now belongs to another class'],
  ['our @EXPORT = names(); sub f { 1 }', 'sub f { 1 }', "the module's export lists are computed at run time"],
])('no forwarder from %s to %s', async (was, now, reason) => {
  const after = { [OLD]: module('Old', ''), [NEW]: module('New', now) }
  expect(await write({ [OLD]: module('Old', was) }, after, stubOf('f'))).toEqual({
    text: after[OLD],
    refused: [{ name: 'f', reason }],
  })
})

test.each([
  ['$x', 'our $x;', 'a variable cannot exist twice'],
  ['f', 'my %seen; sub f { "$seen{a}" }', "it uses the file's own %seen"],
  ['f', 'our $n; sub f { $n++ }', 'it needs $n, and a variable cannot exist twice'],
  ['f', 'sub f { state $n }', 'it keeps state between calls'],
  ['ID', 'use constant ID => [];', 'two copies of the constant would be different references'],
  ['f', 'use Gone qw(g); sub f { g() }', 'it needs g, which is gone or changed'],
])('%s in %s is not kept', async (name, body, reason) => {
  const before = { [OLD]: module('Old', body), 'lib/Gone.pm': exporter('Gone', 'g', 'sub g { 1 }') }
  expect((await write(before, { [OLD]: module('Old', '') }, stubOf('', { kept: [name] }))).refused).toEqual([
    { name, reason },
  ])
})

test.each([
  ['that cannot be read', module('Old', 'sub f {'), NEW, /never closed/],
  ['that keeps its package name', module('Old', 'sub f { 1 }'), 'src/Old.pm', /@INC/],
  ['that is a role', module('Old', 'use Moo::Role;'), NEW, /role/],
])('a module %s gets no stub', async (_, text, movedTo, reason) => {
  const { refused } = await write({ [OLD]: text }, { [movedTo]: text }, stubOf('', { movedTo }))
  expect(refused).toEqual([{ reason: expect.stringMatching(reason) }])
})
