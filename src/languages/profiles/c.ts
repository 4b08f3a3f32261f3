import { quotedBy } from '../kit/tokens.js'
import type { Profile } from './profile.js'

/** What the grammars cannot read without a preprocessor. */
const UNREADABLE = [
  // The brace that `extern "C"` opens or closes for C++ alone.
  String.raw`^#\s*if.*__cplusplus.*\s+(?:extern "C" \{|\}).*\s+#\s*endif.*`,
  // A macro on a line of its own, between declarations.
  String.raw`(?<![^\n])(?=[A-Z])(?<=^|[;{}/]\s*\n|#.*\w\s*\n|\n\s*\n)[A-Z][A-Z\d]*_[A-Z\d_]+(?=[^\S\n]*$)`,
  // A macro that gives a class an attribute, or a prototype one after its parameters.
  String.raw`(?=[A-Z])(?<=\b(?:class|struct) )[A-Z][A-Z\d_]+(?= \w+\s*[:{])`,
  String.raw`(?=[A-Z])(?<=^\w.*\) )[A-Z][A-Z\d]*_[A-Z\d_]+(?:\([\w, ]*\))?(?=;)`,
]

export const c: Profile = {
  name: 'C',
  files: /\.[ch]$/,
  tests: /(?:^|\/)(?:tests?|unittests?)\/|(?:^|\/)test_[^/]*$|_(?:unit)?test\.\w+$/,
  grammar: 'c',
  lexicon: {
    literal: new RegExp(String.raw`R"\w*\([^]*?\)\w*"|${quotedBy('"')}|'(?:[^'\\\n]|\\.\w*)'`),
    selector: '>',
  },
  unreadable: new RegExp(UNREADABLE.join('|'), 'gm'),
  optional: /=|\. \. \./,
  lookup: { by: 'include', headers: /\.(?:h|hh|hpp|hxx|ipp|tcc)$/, extensions: ['.c', '.cc', '.cpp', '.cxx'] },
  buildFiles:
    /^(?:CMakeLists\.txt|(?:GNU)?[Mm]akefile(?:\.\w+)?|meson\.build|BUILD(?:\.\w+)?|Kbuild)$|\.(?:mk|vcxproj)$/,
  dependency: /\b(?:find_package|\w*link_libraries|\w*include_directories|pkg_check_modules|LDLIBS|LIBS)\b/,
  query: String.raw`
    (comment) @comment
    [(identifier) (type_identifier) (field_identifier)] @reference
    (preproc_arg) @words
    (case_statement value: (_) @case)

    (preproc_include path: (_) @name) @import
    (preproc_ifdef name: (_) @name) @conditional
    (preproc_if condition: (_) @name) @conditional
    [(preproc_ifdef !alternative) (preproc_if !alternative)] @body
    (preproc_ifdef name: (_) @_guard . (preproc_def name: (_) @_defined) @preamble (#eq? @_guard @_defined))
    ((preproc_call) @preamble (#match? @preamble "^#pragma once"))
    (preproc_call) @context
    [(preproc_def !value) (struct_specifier !body) (expression_statement)] @provision
    (preproc_def name: (_) @name) @value
    ; A macro's text becomes its caller's, so all of it is its signature.
    (preproc_function_def name: (_) @name parameters: (_) @parameters) @function

    (struct_specifier name: (_)? @name body: (_)) @type
    (union_specifier name: (_)? @name body: (_)) @type
    (enum_specifier name: (_)? @name body: (_)) @type
    (enumerator name: (_) @name) @value @free

    (function_definition body: (_) @body) @function
    [(declaration) (field_declaration) (type_definition)] @value
    (_ declarator: [(identifier) (field_identifier) (type_identifier)] @name)
    (function_declarator declarator: (parenthesized_declarator (_ [(identifier) (field_identifier) (type_identifier)] @name)))
    (function_declarator parameters: (_) @parameters)
    (init_declarator value: (_) @body)
    (declaration type: (_) @positional declarator: (init_declarator value: (initializer_list . (_) @_first))
      (#not-match? @_first "^([.]|0$)"))
    ((storage_class_specifier) @private (#eq? @private "static"))

    (function_definition declarator: (function_declarator declarator: (identifier) @test (#match? @test "^test_")))
  `,
}
