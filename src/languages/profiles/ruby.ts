import { quotedBy } from '../kit/tokens.js'
import type { Profile } from './profile.js'
import { orderRails, underscore } from './rails.js'

// The methods whose calls declare something: each symbol that they are given, the first one, a test or a suite.
const DECLARES_ALL = '[cm]?attr_.*|delegate|store_accessor'
const DECLARES_FIRST = 'has_.*|belongs_to|scope|attribute|enum|alias_.*|define_method|let!?|subject'
const TEST = '(.*_)?test|it|specify|scenario|should'
const SUITE = 'describe|context|feature'
const PLAIN_CALL = `(call !receiver method: (_) @name arguments: (_ . [(simple_symbol) (string) (regex)] @name)
  (#not-match? @name "^(require.*|${DECLARES_ALL}|${DECLARES_FIRST}|${TEST}|${SUITE})$")) @statement`

export const ruby: Profile = {
  name: 'Ruby',
  files: /\.(?:rb|rake)$/,
  tests: /(?:^|\/)(?:test|spec|features)\/|_(?:test|spec)\.rb$/,
  grammar: 'ruby',
  lexicon: { literal: new RegExp(`${quotedBy('"')}|${quotedBy("'")}`), equalQuotes: `"'`, optionalSemicolons: true },
  optional: /=|^[*&.]|: ./,
  lookup: { by: 'global', fileOf: (name) => `${underscore(name)}.rb`, extension: '.rb' },
  autoloads: true,
  buildFiles: /^Gemfile$|\.gemspec$/,
  dependency: /^\s*gem\b|add_\w*dependency/,
  constraints: orderRails,
  query: String.raw`
    (comment) @comment
    [(identifier) (constant) (instance_variable) (class_variable) (simple_symbol) (hash_key_symbol) (bare_symbol)] @reference
    (heredoc_body) @attached

    (program (call !receiver method: (_) @_method arguments: (_ . (string . (string_content) @name .) .)
      (#match? @_method "^require")) @import)

    (class name: (_) @name body: (_)? @body) @type
    (module name: (_) @name body: (_)? @body) @type
    (singleton_class value: (_) @name body: (_) @body) @statement
    (superclass (_) @parent)
    (call !receiver method: (_) @_method arguments: (_ [(constant) (scope_resolution)] @parent)
      (#any-of? @_method "include" "extend" "prepend")) @context
    (body_statement (identifier) @context (#any-of? @context "module_function" "private" "protected" "public"))

    (method name: (_) @name body: (_)? @body) @function
    (singleton_method name: (_) @name body: (_)? @body) @function
    (method_parameters) @parameters
    (method name: (_) @constructor (#eq? @constructor "initialize"))
    (assignment left: [(constant) (identifier)] @name right: (_) @body) @value
    (assignment left: (identifier) @private)
    (assignment left: [(instance_variable) (class_variable)] @name) @field
    (call !receiver method: (_) @_method arguments: (_ (simple_symbol) @name)
      (#match? @_method "^(${DECLARES_ALL})$")) @value
    (call !receiver method: (_) @_method arguments: (_ . (simple_symbol) @name) block: (_)? @body
      (#match? @_method "^(${DECLARES_FIRST})$")) @value

    (call !receiver method: (_) @_method arguments: (_ . (string) @name) block: (_) @body
      (#match? @_method "^(${TEST})$")) @function @test
    (method name: (_) @test (#match? @test "^test_"))
    (call method: (_) @_method arguments: (_ . (_) @name) block: (do_block body: (_) @body)
      (#match? @_method "^(${SUITE})$")) @type @test

    ; Any other call is told from its siblings by its method and first argument, as in routes and callbacks.
    (program ${PLAIN_CALL})
    (body_statement ${PLAIN_CALL})
    (call !receiver method: (_) @name !arguments block: (_) (#any-of? @name "setup" "teardown" "before" "after")) @statement
    (call !receiver method: (_) @_method block: (do_block body: (_) @body) (#any-of? @_method "namespace" "resources"))
    (call method: (_) @name !arguments block: (do_block body: (_) @body)
      (#any-of? @name "draw" "included" "class_methods" "configure")) @statement
  `,
}
