import { expect, test } from '@jest/globals'
import type { Spot } from '../../../src/languages/constraints.js'
import { languageOf } from '../../../src/languages/index.js'
import { type Files, treeOf } from '../../support/files.js'
import { versionOf } from './sample.js'

/** Each constraint between two files, as `first < next`, or with `<?` where it is only a doubt. */
async function orderOf(files: Files) {
  const trees = { before: treeOf(versionOf(files, '-')), after: treeOf(versionOf(files, '+')) }
  const paths = Object.keys(files)
  const language = languageOf(paths[0])!
  const changed = paths.filter((path) => language.owns(path))
  const pathsOf = (spots: readonly Spot[]) => spots.map(({ path }) => path).filter((path) => path in files)
  const found = (await language.constraints!({ ...trees, changed })).flatMap(({ firsts, nexts, doubt }) =>
    pathsOf(firsts).flatMap((first) =>
      pathsOf(nexts).flatMap((next) => (first === next ? [] : `${first} <${doubt ? '?' : ''} ${next}`)),
    ),
  )
  return [...new Set(found)].sort()
}

test.each<[string, Files, string[]]>([
  [
    'a new action comes after its template, and before its route',
    {
      'app/controllers/tags_controller.rb': '\n+class TagsController\n+  def index\n+  end\n+end\n',
      'app/views/tags/index.html.erb': '\n+<p></p>\n',
      'config/routes.rb': '\nRails.application.routes.draw do\n+  resources :tags\nend\n',
    },
    [
      'app/controllers/tags_controller.rb < config/routes.rb',
      'app/views/tags/index.html.erb < app/controllers/tags_controller.rb',
    ],
  ],
  [
    'a package reference comes before the file that imports it',
    {
      'A.cs': '\n+using Polly;\nclass A {}\n',
      'A.csproj': '\n<Project>\n+<PackageReference Include="Polly" />\n</Project>\n',
    },
    ['A.csproj < A.cs'],
  ],
  [
    'a source goes with the line that lists it',
    { 'src/old.c': '\n-int old(void) { return 1; }\n', 'CMakeLists.txt': '\nadd_library(a\n-  src/old.c\n)\n' },
    ['CMakeLists.txt < src/old.c', 'src/old.c < CMakeLists.txt'],
  ],
  [
    'a method that two types gain links to both',
    {
      'a.rb': '\nclass A\n+  def weigh; end\nend\n',
      'b.rb': '\nclass B\n+  def weigh; end\nend\n',
      'c.rb': '\ndef run(thing)\n+  thing.weigh\nend\n',
    },
    ['a.rb < c.rb', 'b.rb < c.rb'],
  ],
  [
    'of two such types, the one that the file names is the certain one',
    {
      'A.cs': '\nclass A {\n+  public int Weigh() => 1;\n}\n',
      'B.cs': '\nclass B {\n+  public int Weigh() => 1;\n}\n',
      'C.cs': '\nclass C {\n+  int Run(A a) => a.Weigh();\n}\n',
    },
    ['A.cs < C.cs', 'B.cs <? C.cs'],
  ],
  [
    'an extension method comes before a caller that never names its class',
    {
      'Lists.cs': '\n+static class Lists {\n+  public static int Count(this Cart cart) => 1;\n+}\n',
      'C.cs': '\nclass C {\n  int Old(Other other) => other.Count();\n+  int Run(Cart cart) => cart.Count();\n}\n',
    },
    ['Lists.cs < C.cs'],
  ],
  [
    'a constant that tests share changes with the tests that use it',
    {
      'tests/data.h': '\n-#define URL "a"\n+#define URL "b"\n',
      'tests/url.c': '\nvoid fill(void) {\n-  set("a");\n+  set("b");\n}\nvoid test_url(void) { check(URL); }\n',
    },
    ['tests/data.h < tests/url.c', 'tests/url.c < tests/data.h'],
  ],
  [
    'a field goes with the values that list it by position',
    {
      'pair.h': '\ntypedef struct pair {\n-  int a;\n  char *b;\n} pair_t;\n',
      'one.c': '\n-pair_t one = { 1, "x" };\n+pair_t one = { "x" };\n',
    },
    ['one.c < pair.h', 'pair.h < one.c'],
  ],
  [
    "a macro's new text comes before its new users",
    {
      'm.h': '\n-#define STOP(x) if (x) { return; }\n+#define STOP(x) do { if (x) return; } while (0)\n',
      'u.c': '\n+void f(int a) { if (a) STOP(a); else g(); }\n',
    },
    ['m.h < u.c'],
  ],
  [
    "a call of a class's own method is no use of its namesake",
    {
      'a.php': '\n<?php\nclass A {\n-  function run($a) {}\n+  function run() {}\n}\n',
      'b.php':
        '\n<?php\nclass B {\n  function run($a) {}\n  function all(A $a) {\n-    $this->run(1);\n+    $this->run(2);\n  }\n}\n',
    },
    [],
  ],
  [
    'a variable is no use of a field of its name',
    {
      'pair.h': '\nstruct pair {\n+  int size;\n  int a;\n};\n',
      'one.c': '\n#include "pair.h"\n+int one(int size) { return size; }\n',
      'two.c': '\n#include "pair.h"\n+int two(struct pair *p) { return p->size; }\n',
    },
    ['pair.h < two.c'],
  ],
  [
    "a static function is no other file's",
    { 'a.c': '\n+static int f(void) { return 1; }\n', 'b.c': '\n+int g(void) { return f(); }\n' },
    [],
  ],
])('%s', async (_, files, expected) => {
  expect(await orderOf(files)).toEqual(expected)
})
