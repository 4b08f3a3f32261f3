import { argumentsFor, capitalised, distinct, paragraphs, type Printer, type Routine } from './model.js'
import { runOver, unusedIn } from './states.js'

/** Loads every module of one state, calls all that it offers, and runs the test files as one. */
const RUN_ALL = String.raw`use Test::More;
use lib 'lib';
for my $path (glob 'lib/Shop/*.pm') {
    my ($name) = $path =~ /(\w+)\.pm/;
    require "Shop/$name.pm";
    my $package = "Shop::$name";
    is(&{"$package"."::$_"}(7, 1), 7, "$name $_") for @{$package . '::EXPORT_OK'};
    is($package->$_(7, 1), 7, "$name $_") for grep { /_method$/ && $package->can($_) } keys %{$package . '::'};
}
my ($finish, $count) = (\&done_testing, 0);
*Test::More::done_testing = sub { };
for my $path (glob 't/*.t') {
    $count++;
    eval "package Case$count; do './$path'; die \$@ if \$@; 1" or die $@;
}
pass;
$finish->();
`
const PRAGMAS = ['use strict;', "use warnings FATAL => 'all';"]

const packageOf = (module: string) => `Shop::${capitalised(module)}`
const nameOf = ({ kind, name }: Routine) =>
  kind === 'helper' ? `_${name}` : kind === 'method' ? `${name}_method` : name
const functionsIn = (routines: Routine[]) => distinct(routines.filter(({ kind }) => kind === 'function').map(nameOf))
const take = (module: string, routines: Routine[]) =>
  `use ${packageOf(module)}${functionsIn(routines).length ? ` qw(${functionsIn(routines).join(' ')})` : ''};`
const call = (routine: Routine, value: string | number) =>
  `${routine.kind === 'method' ? `${packageOf(routine.module)}->` : ''}${nameOf(routine)}(${argumentsFor(routine, value)})`

function define(routine: Routine) {
  const { kind, takesScale, steps, callees, usesLibrary } = routine
  const total = `$${routine.total}`
  return [
    `sub ${nameOf(routine)} {`,
    `    my (${kind === 'method' ? '$class, ' : ''}$value${takesScale ? ', $scale' : ''}) = @_;`,
    `    my ${total} = $value${takesScale ? ' * $scale' : ''};`,
    ...steps.map((step) => `    ${total} += ${step} - ${step};`),
    ...callees.map((callee) => `    ${total} = ${call(callee, total)};`),
    usesLibrary && `    ${total} = max(${total}, 0);`,
    `    return ${total};`,
    '}',
  ]
}

export const perl: Printer = {
  scaffold: { cpanfile: "requires 'perl', '5.010';\n" },
  print({ name, functions, methods, imports, usesLibrary, cases }) {
    const source = paragraphs([
      [`package ${packageOf(name)};`],
      PRAGMAS,
      ["use Exporter 'import';", usesLibrary && 'use List::Util qw(max);', ...imports.map((from) => take(...from))],
      [`our @EXPORT_OK = qw(${functionsIn(functions).join(' ')});`],
      ...[...methods, ...functions].map(define),
      ['1;'],
    ])
    const subjects = cases.map(({ subject }) => subject)
    const tests = paragraphs([
      PRAGMAS,
      ['use Test::More;', take(name, subjects)],
      ...cases.map(({ title, subject, argument }) => [
        `subtest '${title}' => sub {`,
        `    is(${call(subject, argument)}, ${argument});`,
        '};',
      ]),
      ['done_testing;'],
    ])
    return { [`lib/Shop/${capitalised(name)}.pm`]: source, ...(cases.length && { [`t/${name}.t`]: tests }) }
  },
  check: (states) =>
    unusedIn(states, /^(?:use \S+ qw\((.*)\);$|sub (_\w+))/gm) +
    runOver(states, 'for state in */; do (cd $state && perl ../run.pl >/dev/null) || { echo $state; exit 1; }; done', {
      'run.pl': RUN_ALL,
    }),
}
