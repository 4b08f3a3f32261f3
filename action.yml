name: splitbot
description: Splits an oversized pull request at a /split comment, and keeps the parts right until they have landed.
branding:
  icon: scissors
  color: blue

inputs:
  token:
    description: May write the repository's contents, pull requests, issues and checks.
    default: ${{ github.token }}

runs:
  using: composite
  steps:
    # This step has no token, and runs no dependency's install script.
    - name: Build splitbot
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm ci --ignore-scripts --include=dev --no-audit --no-fund
        node scripts/bundle.js
    - name: Handle the event
      shell: bash
      run: node "$GITHUB_ACTION_PATH/dist/cli/main.js" action
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
