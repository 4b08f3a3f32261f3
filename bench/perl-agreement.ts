// Compares the Perl scanner with PPI on all of Perl's own library: npx tsx bench/perl-agreement.ts
import { compareWithPpi, perlLibrary } from '../test/languages/perl/ppi.js'

const files = perlLibrary()
const disagreements = compareWithPpi(files)
for (const { file, reason } of disagreements) console.log(`${file}: ${reason}`)

const agreed = files.length - disagreements.length
console.log(`${agreed} of ${files.length} files agree (${((100 * agreed) / files.length).toFixed(1)}%)`)
process.exitCode = agreed >= 0.99 * files.length ? 0 : 1
