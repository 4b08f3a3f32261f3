import { quotedBy } from '../kit/tokens.js'
import type { Profile } from './profile.js'

export const csharp: Profile = {
  name: 'C#',
  files: /\.cs$/,
  tests: /(?:^|[/.])[Tt]ests?\/|Tests?\.cs$/,
  grammar: 'csharp',
  lexicon: { literal: new RegExp(`"""[^]*?"""|@"(?:[^"]|"")*"|${quotedBy('"')}|${quotedBy("'")}`) },
  optional: /=|^params /,
  lookup: { by: 'namespace', fileOf: (name) => `${name}.cs` },
  buildFiles: /\.csproj$|^Directory\.\w+\.(?:props|targets)$/,
  dependency: /<(?:\w*Reference|PackageVersion|LangVersion|Using|InternalsVisibleTo)\b/,
  query: String.raw`
    (comment) @comment
    ((comment) @words (#match? @words "cref="))
    (identifier) @reference
    (switch_expression_arm . (_) @case)

    (using_directive name: (_)? @alias [(identifier) (qualified_name) (generic_name)] @name .) @import
    (file_scoped_namespace_declaration name: (_) @name) @namespace
    (namespace_declaration name: (_) @name body: (_) @body) @namespace
    (preproc_if condition: (_) @name) @conditional
    (preproc_if !alternative) @body
    [(preproc_pragma) (preproc_nullable) (preproc_define)] @context

    (class_declaration name: (_) @name body: (_)? @body) @type
    (struct_declaration name: (_) @name body: (_)? @body) @type
    (record_declaration name: (_) @name body: (_)? @body) @type
    (interface_declaration name: (_) @name body: (_)? @body) @type
    (enum_declaration name: (_) @name) @type
    (base_list [(identifier) (qualified_name) (generic_name)] @parent)
    (primary_constructor_base_type type: (_) @parent)
    (record_declaration (parameter_list (parameter name: (_) @name) @field))

    (method_declaration name: (_) @name body: (_)? @body) @function
    (constructor_declaration name: (_) @name body: (_)? @body) @function
    (delegate_declaration name: (_) @name) @function
    (property_declaration name: (_) @name value: (_)? @body) @value
    (event_declaration name: (_) @name) @value
    (enum_member_declaration name: (_) @name) @value
    (field_declaration (variable_declaration (variable_declarator name: (_) @name))) @value
    (event_field_declaration (variable_declaration (variable_declarator name: (_) @name))) @value
    (parameter_list) @parameters
    (attribute_list) @annotation

    ((modifier) @private (#eq? @private "private"))
    ((modifier) @abstract (#any-of? @abstract "abstract" "required"))
    ((modifier) @override (#eq? @override "override"))
    (method_declaration name: (_) @free parameters: (_) @_list (#match? @_list "^.\\s*this\\s"))
    (interface_declaration body: (_ (_) @abstract))
    (method_declaration (attribute_list (attribute name: (_) @test (#match? @test "(Fact|Theory|Test|TestCase|TestMethod)$"))))
  `,
}
