export function isTest(path: string): boolean {
  return /(?:^|\/)(?:tests?\/|(?:test_[^/]*|[^/]*_tests?|tests?|conftest)\.pyi?$)/.test(path)
}
