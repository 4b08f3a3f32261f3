import { describeWith } from '../../support/tools.js'
import type { Sample } from '../samples.js'
import { FORMATTED, inPackage } from './support.js'

const runAll = (flags: string) =>
  `for folder in src/bin/*; do RUSTFLAGS='${flags}' cargo run -q --offline --bin \${folder##*/} || exit 1; done`

export const sample: Sample = {
  describe: describeWith('cargo'),
  project: inPackage({ 'src/lib.rs': 'pub mod util;\n' }),
  oldPath: 'src/util.rs',
  newPath: 'src/money.rs',
  oldName: 'fmt',
  newName: 'format',
  before: 'pub fn fmt(cents: u32) -> String {\n    format!("${}", cents / 100)\n}\n\npub const ONE: u32 = 1;\n',
  after: 'pub const ONE: u32 = 1;\n',
  moved: 'pub fn format(cents: u32) -> String {\n    format!("${}", cents / 100)\n}\n',
  declaring: { 'src/lib.rs': 'pub mod money;\npub mod util;\n' },
  caller: (name, ported) => ({
    [`src/bin/${name}/main.rs`]: `use shop::${ported ? 'money' : 'util'};\n\nfn main() {\n    println!("{}", ${ported ? 'money::format' : 'util::fmt'}(200));\n}\n`,
  }),
  // The one warning that is meant is that of a deprecated stub.
  check: `${FORMATTED} && ${runAll('-D warnings -A deprecated')}`,
  showWarnings: 'cargo check -q --offline --message-format short',
  unparsable: 'pub fn fmt( {\n',
}
