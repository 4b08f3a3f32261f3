import { availableParallelism } from 'node:os'

/** Suites that start servers, install packages, try many seeds, or run a compiler on every state. */
const SLOW = [
  '/test/(e2e|cli|publish|github)/',
  '\\.property\\.test\\.ts$',
  '/test/git/merge\\.test\\.ts$',
  '/test/languages/(bridges|contract|profiles/contract)\\.test\\.ts$',
  '/test/plan/stubs/',
  '/test/plan/pieces/dividing\\.test\\.ts$',
  '/test/languages/(go|java|rust)/(stubs?|order|bridges)\\.test\\.ts$',
]

const shared = {
  roots: ['<rootDir>/test'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }] },
}

export default {
  projects: [
    { ...shared, displayName: 'quick', testMatch: ['**/*.test.ts'], testPathIgnorePatterns: SLOW },
    { ...shared, displayName: 'slow', testRegex: SLOW.map((pattern) => `(?=.*\\.test\\.ts$).*${pattern}`) },
  ],
  // Most tests wait for git or a server, so every core can have a worker.
  maxWorkers: Math.min(availableParallelism(), 8),
  workerIdleMemoryLimit: '1GB',
  testTimeout: 180_000,
}
