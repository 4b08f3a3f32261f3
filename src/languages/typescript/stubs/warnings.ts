import type { Style } from './style.js'

/** The names that the warning code goes by in one file. */
export interface WarningNames {
  warned: string
  warn: string
  wrap: string
}

/** The helper that warns once for each message. Its caller's caller is the first frame of interest. */
export function warnHelper(style: Style, { warned, warn }: WarningNames, typed: boolean): string {
  // A TypeScript project need not have types for `console`.
  const console = typed ? '(globalThis as unknown as { console: { warn(text: string): void } }).console' : 'console'
  const head = typed
    ? `function ${warn}(message: string): void`
    : `/** @param {string} message */\nfunction ${warn}(message)`
  return style.template(`const ${warned} = new Set${typed ? '<string>' : ''}();
${head} {
  if (${warned}.has(message)) return;
  ${warned}.add(message);
  const frames = String(new Error().stack).split('\\n').slice(3);
  const caller = frames.find((frame) => !/node:|node_modules/.test(frame));
  const output = ${console};
  output.warn('DeprecationWarning: ' + message + (caller ? ' Used ' + caller.trim() : ''));
}`)
}

/** The helper that makes a function warn when it is called. */
export function wrapHelper(style: Style, { warn, wrap }: WarningNames, typed: boolean): string {
  const head = typed
    ? `function ${wrap}<T extends (...values: never[]) => unknown>(moved: T, message: string): T`
    : `/**\n * @template {Function} T\n * @param {T} moved\n * @param {string} message\n * @returns {T}\n */\nfunction ${wrap}(moved, message)`
  return style.template(`${head} {
  return new Proxy(moved, {
    apply(target, self, values) {
      ${warn}(message);
      return Reflect.apply(target, self, values);
    }
  });
}`)
}

/** The helper that makes a CommonJS export warn when it is read, and leaves the value as it is. */
export function accessorHelper(style: Style, { warn, wrap }: WarningNames): string {
  return style.template(`/**
 * @param {string} name
 * @param {string} message
 */
function ${wrap}(name, message) {
  const original = Object.getOwnPropertyDescriptor(module.exports, name) || {};
  Object.defineProperty(module.exports, name, {
    configurable: true,
    get() {
      ${warn}(message);
      return original.get ? original.get() : original.value;
    },
    set(value) {
      Object.defineProperty(module.exports, name, { value, writable: true });
    }
  });
}`)
}
