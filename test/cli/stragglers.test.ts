import { expect, test } from '@jest/globals'
import { movedModule } from './splitbot.js'

test('port rewrites a component, and names the script that it leaves for a person', () => {
  const { git, commit, run } = movedModule()
  git('checkout', '-q', 'main')
  commit({
    'src/late/Page.vue': "<script setup>\nimport { format } from '../util.js'\n</script>\n",
    'bin/report.sh': 'node src/util.js\n',
    'README.md': 'Start at src/util.js.\n',
  })
  const pathsOf = (list) => list.map(({ path }) => path)
  const report = run(['split', '--head', 'refactor', '--json']).json()
  expect(pathsOf(report.stragglers)).toEqual(['bin/report.sh', 'src/late/Page.vue'])
  expect(pathsOf(report.mentions)).toEqual(['README.md'])

  expect(run(['port']).stdout.replace(/\s+/g, ' ')).toContain(
    'bin/report.sh uses an old place in a way that cannot be rewritten safely',
  )
  expect(git('show', 'split/refactor/port:src/late/Page.vue')).not.toContain('util.js')

  commit({ 'bin/report.sh': 'true\n' })
  expect(pathsOf(run(['status', '--json']).json().stragglers)).not.toContain('bin/report.sh')
})
