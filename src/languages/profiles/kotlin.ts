import { quotedBy } from '../kit/tokens.js'
import type { Profile } from './profile.js'

export const kotlin: Profile = {
  name: 'Kotlin',
  files: /\.kt$/,
  tests: /(?:^|\/)(?:test|\w+Test|testFixtures)\/|Test\.kt$/,
  grammar: 'kotlin',
  lexicon: {
    literal: new RegExp(`"""[^]*?"""|${quotedBy('"')}|${quotedBy("'")}|${quotedBy('`')}`),
    optionalSemicolons: true,
  },
  optional: /=|^vararg /,
  lookup: { by: 'import', fileOf: (name) => `${name}.kt` },
  buildFiles: /^(?:build|settings)\.gradle(?:\.kts)?$/,
  dependency: /\b(?:\w*[iI]mplementation|api|compileOnly|ksp|kapt|alias|id)\b/,
  query: String.raw`
    [(line_comment) (block_comment)] @comment
    ((block_comment) @words (#match? @words "\\[[A-Z]"))
    (identifier) @reference
    (when_entry condition: (_) @case)
    ((string_literal) @words (#match? @words "[$]"))
    ((multiline_string_literal) @words (#match? @words "[$]"))

    (file_annotation) @preamble
    (package_header (qualified_identifier) @name) @namespace
    (import (qualified_identifier) @name (identifier)? @alias) @import
    (import "*" @wildcard)

    (class_declaration name: (_) @name (class_body)? @body) @type
    (object_declaration name: (_) @name (class_body)? @body) @type
    (companion_object "companion" @name (class_body)? @body) @statement
    (delegation_specifier [(user_type) @parent (_ . (user_type) @parent)])
    (class_parameters) @parameters
    (class_parameter ["val" "var"] . (identifier) @name) @field

    (function_declaration name: (_) @name (function_body)? @body) @function
    (secondary_constructor "constructor" @name (block)? @body) @function @constructor
    (function_value_parameters) @parameters
    (property_declaration (variable_declaration . (identifier) @name)) @value
    (property_declaration [(getter) (property_delegate)] @body)
    (property_declaration "=" . (_) @body)
    (anonymous_initializer "init" @name (block) @body) @function
    (type_alias type: (_) @name) @value
    (enum_entry (identifier) @name) @value
    (annotation) @annotation

    ((visibility_modifier) @private (#eq? @private "private"))
    (property_declaration (setter) @annotation)
    ((inheritance_modifier) @abstract (#eq? @abstract "abstract"))
    ((member_modifier) @override (#eq? @override "override"))
    (class_declaration "interface" (class_body (_) @abstract))
    (function_declaration (modifiers (annotation) @test (#match? @test "^@\\w*Test\\b")))
  `,
}
