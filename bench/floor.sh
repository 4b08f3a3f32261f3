#!/bin/sh
# The commits of a split by git plumbing alone: told the answer, it reads no source and checks nothing.
# Arguments: the old module, the new module, and the groups.
set -eu
old=$1 new=$2
shift 2
export GIT_INDEX_FILE=.git/floor-index

take() { git ls-tree -r refactor -- "$@" | git update-index --index-info; }
commit() { git commit-tree -p "$1" -m "$2" "$(git write-tree)"; }

git read-tree main
take "$new"
added=$(commit main 'Add the module')
stub=$(echo "export * from '../common/money.js'" | git hash-object -w --stdin)
git update-index --cacheinfo "100644,$stub,$old"
foundation=$(commit "$added" 'Leave a stub')

{
  echo "create refs/heads/floor/foundation $foundation"
  for group; do
    git read-tree "$foundation"
    take "src/$group/"
    echo "create refs/heads/floor/$group $(commit "$foundation" "Port $group")"
  done
  take src/
  all=$(commit "$foundation" 'Port every group')
  echo "create refs/heads/floor/remove-stubs--base $all"
  echo "create refs/heads/floor/remove-stubs $(git commit-tree -p "$all" -m 'Remove the stub' 'refactor^{tree}')"
} | git update-ref --stdin
