import { quotedBy } from '../kit/tokens.js'
import type { Profile } from './profile.js'

export const php: Profile = {
  name: 'PHP',
  files: /(?<!\.blade)\.php$/,
  tests: /(?:^|\/)[Tt]ests?\/|Test\.php$/,
  grammar: 'php',
  lexicon: {
    literal: new RegExp(['"', "'"].map((quote) => quotedBy(quote, { multiline: true })).join('|')),
    selector: '>',
  },
  optional: /=|\. \. \./,
  // PSR-4 puts each class in a file of its name.
  lookup: { by: 'import', fileOf: (name) => `${name}.php` },
  autoloads: true,
  buildFiles: /^composer\.json$/,
  dependency: /"[\w.-]+\/[\w.-]+"\s*:|\\\\"\s*:/,
  query: String.raw`
    (comment) @comment
    ((comment) @words (#match? @words "@"))
    (name) @reference
    (match_condition_list) @case

    [(php_tag) (declare_statement) (text_interpolation)] @preamble
    (namespace_definition name: (_)? @name body: (_)? @body) @namespace
    (namespace_use_declaration . (namespace_use_clause . (_) @name alias: (_)? @alias) .) @import
    (namespace_use_declaration [(namespace_use_group) ","]) @provision
    (expression_statement [(require_expression) (require_once_expression) (include_expression) (include_once_expression)]) @provision

    (class_declaration name: (_) @name body: (_) @body) @type
    (interface_declaration name: (_) @name body: (_) @body) @type
    (trait_declaration name: (_) @name body: (_) @body) @type
    (enum_declaration name: (_) @name body: (_) @body) @type
    (base_clause (_) @parent)
    (class_interface_clause (_) @parent)
    (use_declaration [(name) (qualified_name)] @parent) @context

    (function_definition name: (_) @name body: (_) @body) @function
    (method_declaration name: (_) @name body: (_)? @body) @function
    (formal_parameters) @parameters
    (property_declaration (property_element name: (_ (name) @name))) @value
    (property_promotion_parameter name: (variable_name (name) @name)) @field
    (const_declaration (const_element . (name) @name)) @value
    (enum_case name: (_) @name) @value
    (attribute_list) @annotation

    (method_declaration name: (_) @constructor (#eq? @constructor "__construct"))
    ((visibility_modifier) @private (#eq? @private "private"))
    (method_declaration !body) @abstract
    (method_declaration name: (_) @test (#match? @test "^test[A-Z_]"))
    (method_declaration attributes: (_) @test (#match? @test "\\bTest\\]"))
  `,
}
