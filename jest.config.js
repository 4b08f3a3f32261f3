import { availableParallelism } from 'node:os'

export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } }] },
  // Most tests wait for git or a server, so every core can have a worker.
  maxWorkers: Math.min(availableParallelism(), 8),
  workerIdleMemoryLimit: '1GB',
  testTimeout: 180_000,
}
