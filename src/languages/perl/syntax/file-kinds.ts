export function isTest(path: string): boolean {
  return path.endsWith('.t') || /(?:^|\/)(?:x?t|tests?)\//.test(path)
}
