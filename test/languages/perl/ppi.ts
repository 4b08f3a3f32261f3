import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '../../../src/git/text.js'
import { readSource } from '../../../src/languages/perl/syntax/source.js'
import { lineFinder } from '../../../src/languages/spans.js'

const OUTLINE_WITH_PPI = String.raw`
  use PPI; use JSON::PP;
  while (my $file = <STDIN>) {
    chomp $file;
    my $document = PPI::Document->new($file) or print(qq(["PPI cannot read it"]\n)), next;
    my $found = $document->find(sub { $_[1]->isa('PPI::Statement::Sub') || $_[1]->isa('PPI::Statement::Package') });
    print encode_json([ map {
        $_->isa('PPI::Statement::Package') ? 'package ' . $_->namespace . ' at ' . $_->line_number
      : $_->forward || $_->name =~ /^(BEGIN|END|INIT|CHECK|UNITCHECK)$/ ? ()
      : 'sub ' . ($_->name =~ s/.*(::|')//r) . ' at ' . $_->line_number . '-' . $_->last_token->line_number
    } @{ $found || [] } ]), "\n";
  }`

/** Every module that ships with the installed perl. */
export function perlLibrary() {
  const folders = execFileSync('perl', ['-MConfig', '-e', 'print "$Config{privlibexp}\n$Config{archlibexp}"'])
  const files = String(folders)
    .split('\n')
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
  return [...new Set(files)].filter((file) => file.endsWith('.pm')).sort((a, b) => (a < b ? -1 : 1))
}

function outlineWithScanner(file: string) {
  const text = decodeText(readFileSync(file))
  const { sections, declared, unsure } = readSource(text, file)
  const lineOf = lineFinder(text)
  return [
    ...(unsure ? [`unsure: ${unsure}`] : []),
    ...sections.flatMap((section) =>
      section.header ? `package ${section.package} at ${lineOf(section.header.start)}` : [],
    ),
    ...declared
      .filter((declaration) => declaration.bodyStart !== undefined)
      .map(({ name, span }) => `sub ${name} at ${lineOf(span.start)}-${lineOf(span.end - 1)}`),
  ]
}

/** The files whose packages and subs, with their lines, are not the same for the scanner and for PPI. */
export function compareWithPpi(files: string[]) {
  const output = execFileSync('perl', ['-e', OUTLINE_WITH_PPI], { input: files.join('\n'), maxBuffer: 1 << 28 })
  const lines = String(output).split('\n')
  return files.flatMap((file, index) => {
    const theirs: string[] = JSON.parse(lines[index])
    const ours = outlineWithScanner(file)
    const differences = [
      ...ours.filter((item) => !theirs.includes(item)).map((item) => `only the scanner: ${item}`),
      ...theirs.filter((item) => !ours.includes(item)).map((item) => `only PPI: ${item}`),
    ]
    return differences.length > 0 ? [{ file, reason: differences.slice(0, 4).join('; ') }] : []
  })
}
