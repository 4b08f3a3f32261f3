import { expect, test } from '@jest/globals'
import Database from 'libsql'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder } from '../support/files.js'
import { standIn, startApp } from './app-process.js'
import { expectRightSplit, FILES, openRefactor } from './small-refactor.js'

test('the jobs of a format 1 queue are all carried out', async () => {
  const github = await standIn({ files: FILES })
  const number = openRefactor(github)
  const folder = scratchFolder()
  const database = new Database(join(folder, 'work.sqlite'))
  database.exec(readFileSync(new URL('../app/queue-version-1.sql', import.meta.url), 'utf8'))
  database.close()

  const app = await startApp(github, { SPLITBOT_DATA_DIR: folder })
  await app.idle()
  expectRightSplit(github, number)
  for (const delivery of ['first', 'second', 'third', 'fourth', 'fifth']) {
    expect(app.output()).toMatch(new RegExp(`"delivery":"${delivery}".*The job is over`))
  }
})
