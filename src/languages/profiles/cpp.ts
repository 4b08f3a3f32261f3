import { c } from './c.js'
import type { Profile } from './profile.js'

export const cpp: Profile = {
  ...c,
  name: 'C++',
  files: /\.(?:cc|cpp|cxx|hh|hpp|hxx|ipp|tcc)$/,
  claims: { files: /\.h$/, text: /^\s*(?:namespace\s+[\w:]*\s*\{|template\s*<|class\s+\w+[^;\n]*$|public:)|\bstd::/m },
  grammar: 'cpp',
  query: String.raw`${c.query}
    (namespace_identifier) @reference
    (namespace_definition name: (_)? @name body: (_) @body) @namespace
    (linkage_specification body: (declaration_list) @body) @namespace
    [(using_declaration) (friend_declaration) (namespace_alias_definition) (class_specifier !body)] @provision
    (friend_declaration [(type_identifier) (qualified_identifier)] @forward)
    (class_specifier name: (type_identifier) @forward !body)
    (field_declaration_list (access_specifier) @context)

    (class_specifier name: (_) @name body: (_) @body) @type
    (struct_specifier name: (_) body: (_) @body)
    (base_class_clause [(type_identifier) (qualified_identifier) (template_type)] @parent)
    (alias_declaration name: (_) @name) @value
    (concept_definition name: (_) @name) @value

    (_ declarator: [(qualified_identifier) (operator_name) (destructor_name) (template_function)] @name)
    (reference_declarator [(identifier) (field_identifier) (qualified_identifier)] @name)
    (template_parameter_list) @annotation
    (virtual_specifier) @override
    ((field_declaration "virtual" default_value: (_)) @abstract)
    (function_definition (pure_virtual_clause)) @abstract

    ; TEST(Suite, Name) { ... } is named by its arguments.
    (function_definition !type declarator: (function_declarator declarator: (identifier) @_macro parameters: (_) @name)
      (#match? @_macro "^[A-Z_]*TEST[A-Z_]*$")) @test
  `,
}
