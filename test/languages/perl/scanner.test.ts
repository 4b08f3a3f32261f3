import { expect, test } from '@jest/globals'
import fc from 'fast-check'
import { readSource } from '../../../src/languages/perl/syntax/source.js'
import { describeWith } from '../../support/tools.js'
import { compareWithPpi, perlLibrary } from './ppi.js'

const read = (text: string) => readSource(text, 'lib/A.pm')

test.each([
  '\n=head1 X\n\nsub fake { "\n\n=cut\n',
  '# sub fake { "\n',
  'print <<A, <<"B C";\nsub fake {\nA\n}}\nB C\n',
  "print $fh <<~'A';\r\n  sub fake { '\r\n  A\r\n",
  'my $x = 1 <<3; $y = $x << SHIFT;',
  'q{ sub fake { } }; qq #c\n ( ( " ) ); qw/ sub fake { /; q#"#;',
  's{ { } }  # c\n { " }ex; tr/"{/\'}/; y,a,",; m?"?;',
  'split /"/, $x; $x =~ /[{]\\//; ok /"/;',
  '$x = $a / 2; $y = $h{a} / 2; $z = time / 2; $w = LIMIT / $i++ / f() / $r->size / 3;',
  'if ($x) { 1 } /"/ and next;',
  '$h{s} = $h{ y }; %h = (q => 1, s => 2); $o->s(1); -s $file; $x = $y // 1;',
  'local ($", $\') = @_; $#{$x}; $#x; $#$x; $x->$#*; $x->@*; $) = $;; local *" = 1;',
  'while (<$fh>) { $x < 1 or $y > 2 } <*.{a>;',
  'local *GID = *( ; local *EGID = *) ; local *V = *] ; sub { f $) };',
  'format STDOUT =\n@<< " {\n$x\n.\n',
  'my $f = sub ($x, $) { 1 }; my $g = sub ($;$) { 1 }; my sub lexical { 1 } sub declared;',
])('sees through %j', (code) => {
  const { declarations, unsure } = read(`package A;\n${code}\nsub real { 1 }\n__END__\nsub fake {`)
  expect({ names: [...declarations.keys()], unsure }).toEqual({ names: ['real'], unsure: undefined })
})

test.each([
  ['\nsub f {', 'a bracket is never closed (line 2)'],
  ['f(];', 'a "]" closes nothing (line 1)'],
  ['s{a}', 'a quote or pattern never ends (line 1)'],
  ['print <<A;\nB\n', 'a heredoc never ends (line 1)'],
  ['format =\n', 'a format never ends (line 1)'],
  ['use Switch;', "Switch changes Perl's syntax"],
])('is unsure of %j', (code, reason) => expect(read(code).unsure).toBe(reason))

const FRAGMENTS = [
  ...`sub f package A::B use no require our my constant vars parent push @EXPORT @ISA %EXPORT_TAGS $EXPORT_TAGS $x *g
  q qq qw s y m format __END__ =pod =cut <<A <<~" A . , ; : :: => -> = / < > # ' " \\ $ @ % & { } ( ) [ ] 1 é use_ok`.split(
    /\s+/,
  ),
  ' ',
  '\n',
  '\r\n',
  '\ufeff',
  '\udc80',
  '\0',
]
const soup = (maxLength: number) =>
  fc
    .array(fc.tuple(fc.constantFrom(...FRAGMENTS), fc.constantFrom('', ' ')), { maxLength, size: 'max' })
    .map((parts) => parts.flat().join(''))

test('any text gives sorted spans that lie inside it', () => {
  const holds = (text: string) => {
    const { inert, declared } = read(text)
    const isInside = [...inert, ...declared.map(({ span }) => span)].every(
      ({ start, end }) => 0 <= start && start <= end && end <= text.length,
    )
    return isInside && inert.every((span, index) => index === 0 || inert[index - 1].end < span.start)
  }
  fc.assert(fc.property(fc.oneof(soup(60), fc.string({ unit: 'binary' })), holds), { seed: 1, numRuns: 2000 })
})

/** Processor time, which other work on the machine does not stretch. */
function cost(text: string) {
  const start = process.cpuUsage()
  read(text)
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000
}

test('time grows no faster than the input', () => {
  const units = [
    '{',
    '(',
    ' ',
    '\\',
    'sub f {',
    'sub ',
    'our (',
    'use a {',
    'use constant {a=>',
    '<<A;',
    '<',
    'package A;',
    'A::',
    'push @EXPORT, @EXPORT, "a";',
    '@ISA=({',
    'require ',
    'use_ok(',
    '%EXPORT_TAGS=(a=>{',
    '=a\n',
    '*a=',
    '"a".',
    ...fc.sample(soup(6), { seed: 2, numRuns: 15 }).filter(Boolean),
  ]
  // Sixteen times the text costs 256 times as much where time is quadratic. A slow run must repeat to count.
  const isSlow = (make: (size: number) => string) =>
    [1, 2, 3].every(() => cost(make(64_000)) > 80 * cost(make(4000)) + 250)
  const repeated = (unit: string, size: number) => unit.repeat(size / unit.length)
  const slow = units.filter(
    (unit) => isSlow((size) => repeated(unit, size)) || isSlow((size) => `"${repeated(unit, size)}"`),
  )
  expect(slow).toEqual([])
})

describeWith('ppi')('against PPI', () => {
  test("agrees on a sample of Perl's own library", () => {
    const files = [...new Set(fc.sample(fc.constantFrom(...perlLibrary()), { seed: 3, numRuns: 15 }))]
    expect(files.length).toBeGreaterThan(10)
    // The sample differs between versions of Perl, and PPI itself misreads a few modules.
    expect(compareWithPpi(files).slice(1)).toEqual([])
  })
})
