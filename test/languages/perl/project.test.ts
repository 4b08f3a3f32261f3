import { expect, test } from '@jest/globals'
import { perl } from '../../../src/languages/perl/index.js'
import { replaceSpans } from '../../../src/languages/spans.js'
import { treeOf, type Files } from '../../support/files.js'
import { exporter, module, NEW, OLD, stubOf } from './support.js'

const library = {
  'lib/A/Util.pm': module(
    'A::Util',
    `use Exporter 'import';
    our %EXPORT_TAGS = (math => [qw(add PI)]);
    our @EXPORT = qw(trim);
    our @EXPORT_OK = ('$level', map { @$_ } values %EXPORT_TAGS);
    use constant { PI => 3, E => 2 };
    use vars qw(%seen);
    our $level;
    sub trim($) { my $text = shift; }
    sub add { my ($x, $y) = @_; }
    sub _hidden { }
    *plus = \\&add;
    package A::Inner;
    sub new { }`,
  ),
  'lib/A/Base.pm': module('A::Base', 'sub run { my $self = shift; }\nsub helper { my ($x) = @_; }'),
  'lib/A/Kid.pm': module('A::Kid', "use parent 'A::Base';"),
  'lib/A/All.pm': exporter('A::All', 'trim', 'use A::Util;'),
  'lib/A/Carp.pm': module('A::Carp', ''),
  't/tools.pl': 'sub tool { 1 }',
}

async function usesOf(text: string, path = 't/a.t', files: Files = library) {
  const uses = await (await perl.open(treeOf({ ...files, [path]: text }))).uses(path)
  return uses.map((use) => `${use.path ?? use.specifier}${use.name ? `#${use.name}` : ''}${use.patches ? '!' : ''}`)
}

test('outlines subs, constants, variables and aliases', async () => {
  const outline = await (await perl.open(treeOf(library))).outline('lib/A/Util.pm')
  expect(outline?.definitions.map(({ name, kind, exported, signature }) => [name, kind, exported, signature])).toEqual([
    ['PI', 'constant', true, ''],
    ['E', 'constant', true, ''],
    ['%seen', 'variable', true, ''],
    ['$level', 'variable', true, ''],
    ['trim', 'function', true, '($) $text'],
    ['add', 'function', true, '$x, $y'],
    ['_hidden', 'function', false, ''],
    ['plus', 'alias', true, ''],
    ['A::Inner::new', 'function', true, ''],
  ])
})

test('comments, POD, imports and qualifiers are inert', async () => {
  const text = `use strict;use A::B qw(f);use parent 'A::C';A::B::f($A::B::x,"@A::B::y",A::C->new,shift->m);# c\n=pod\n\n=cut`
  const { inert } = (await (await perl.open(treeOf({ 'a.pl': text }))).outline('a.pl'))!
  expect(
    replaceSpans(
      text,
      inert.map((span) => ({ ...span, text: '' })),
    ),
  ).toBe(`use ;use  '';f($x,"@y",->new,shift->m);\n`)
})

test.each([
  ['use A::Util qw(add missing);', ['lib/A/Util.pm#add', 'lib/A/Util.pm#missing']],
  ['use A::Util; trim(add());', ['lib/A/Util.pm', 'lib/A/Util.pm#trim']],
  ['use A::Util qw(:math !PI); add(PI); $h{add};', ['lib/A/Util.pm', 'lib/A/Util.pm#add']],
  ['print "$A::Util::seen{a}", &A::Util::add;', ['lib/A/Util.pm#%seen', 'lib/A/Util.pm#add']],
  ['local *A::Util::add = sub { };', ['lib/A/Util.pm#add!']],
  ['use A::Kid; $x->run; $x->helper; A::Kid->generated;', ['lib/A/Kid.pm', 'lib/A/Kid.pm#run']],
  ['use A::Util (); A::Inner->new;', ['lib/A/Util.pm', 'lib/A/Util.pm#A::Inner::new']],
  ["our @ISA = ('A::Base'); use_ok 'A::Util', 'add';", ['lib/A/Base.pm', 'lib/A/Util.pm#add']],
  ['BEGIN { require "./t/tools.pl" } tool();', ['t/tools.pl', 't/tools.pl#tool']],
  ['use strict; use JSON::PP; # use A::Util;', ['JSON::PP']],
])('uses of %s', async (text, expected) => expect(await usesOf(text)).toEqual(expected))

test('the nearest library wins, and a package folder is not one', async () => {
  const files = { ...library, 'x/lib/M.pm': '', 'y/lib/M.pm': '' }
  expect(await usesOf('use M;', 'y/t/a.t', files)).toEqual(['y/lib/M.pm'])
  expect(await usesOf('use Carp;', 'lib/A/Other.pm', files)).toEqual(['Carp'])
})

test.each([
  ['A/All', 'trim', ['lib/A/All.pm#trim', 'lib/A/Util.pm#trim']],
  ['A/Util', 'plus', ['lib/A/Util.pm#plus', 'lib/A/Util.pm#add']],
  ['A/Kid', 'run', ['lib/A/Kid.pm#run', 'lib/A/Base.pm#run']],
  ['A/Kid', 'helper', []],
  ['Loop', 'f', []],
  ['Broken', 'f', ['lib/Broken.pm#f']],
])('traces %s#%s', async (file, name, expected) => {
  const tree = treeOf({ ...library, 'lib/Loop.pm': module('Loop', "use parent 'Loop';"), 'lib/Broken.pm': '{' })
  const places = await (await perl.open(tree)).trace({ path: `lib/${file}.pm`, name })
  expect(places.map((place) => `${place.path}#${place.name}`)).toEqual(expected)
})

async function orderOf(before: Files, after: Files, stubs = [stubOf('new', { movedTo: NEW })]) {
  const changed = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path])
  const order = await perl.precedences({ before: treeOf(before), after: treeOf(after), changed, stubs })
  return order.map(({ first, next }) => `${first} < ${next}`).sort()
}

function orderOfRename(files: Files) {
  const before = { [OLD]: module('Old', 'sub new { my $class = shift; }'), ...files }
  const rename = (text: string) => text.replaceAll('Old', 'New')
  return orderOf(before, Object.fromEntries(Object.entries(before).map(([path, text]) => [rename(path), rename(text)])))
}

test('plain callers need no order', async () => {
  expect(await orderOfRename({ 'a.pl': 'use Old; Old->new;', 'b.t': "use Old; is ref(Old->new), 'Old';" })).toEqual([])
})

test('a file that borrows a load lands before the lender', async () => {
  const files = { 'lib/Lender.pm': module('Lender', 'use Old;'), 'a.pl': 'use Lender; Old->new;', 'b.pl': 'Old->new;' }
  expect(await orderOfRename(files)).toEqual(['a.pl < lib/Lender.pm', `b.pl < ${OLD}`])
})

test('a member of an import cycle lands with the stub', async () => {
  const files = { [OLD]: module('Old', 'use Peer;'), 'lib/Peer.pm': module('Peer', 'use Old;') }
  expect(await orderOfRename(files)).toEqual([`lib/Peer.pm < ${OLD}`])
})

test('a class name compared as text is tied to the makers of its objects', async () => {
  const order = await orderOfRename({ 'a.pl': "use Old; ref $x eq 'Old';", 'b.pl': 'use Old; Old->new;' })
  expect(order).toEqual([`a.pl < ${OLD}`, `b.pl < ${OLD}`, `${OLD} < a.pl`, `${OLD} < b.pl`])
})

test('a subclass that overrides a renamed method lands with the stub', async () => {
  const kid = (parent: string, method: string) => module('Kid', `use parent '${parent}'; sub ${method} { }`)
  const before = { [OLD]: module('Old', 'sub area { }'), 'lib/Kid.pm': kid('Old', 'area') }
  const after = { [NEW]: module('New', 'sub size { }'), 'lib/Kid.pm': kid('New', 'size') }
  expect(await orderOf(before, after, [stubOf('area>size', { movedTo: NEW })])).toEqual([`lib/Kid.pm < ${OLD}`])
})

test('an import waits for its export, and goes before its export does', async () => {
  const subs = 'sub f { } sub g { }'
  const before = { [OLD]: exporter('Old', 'f', subs), 'a.pl': "use Old 'f';", 'b.pl': '' }
  const after = { [OLD]: exporter('Old', 'g', subs), 'a.pl': '', 'b.pl': "use Old 'g';" }
  expect(await orderOf(before, after, [])).toEqual([`a.pl < ${OLD}`, `${OLD} < b.pl`])
})
