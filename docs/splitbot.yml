# Save as .github/workflows/splitbot.yml on the default branch.
name: splitbot

on:
  issue_comment:
    types: [created]
  # Unlike pull_request, this runs the default branch's copy of this file, and may write for a fork's pull request.
  pull_request_target:
    types: [opened, reopened, synchronize, edited, closed]
  # Add every branch that split pull requests target.
  push:
    branches: [main]
  # For the dashboard's CI column. Name your own workflows.
  workflow_run:
    workflows: [CI]
    types: [completed]
    branches: ['split/**']
  # Brings every split up to date: reviews, deleted branches, and any run that was cancelled.
  schedule:
    - cron: '23 */6 * * *'
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write
  checks: write
  statuses: read
  actions: read

jobs:
  # Keep this name: splitbot knows by it that the job is neither CI nor the `splitbot` check.
  splitbot-action:
    if: >-
      github.event_name != 'issue_comment' ||
      (github.event.issue.pull_request && contains(github.event.comment.body, '/split'))
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # One run at a time for the whole repository. Without `queue`, a waiting run is cancelled by the next.
    concurrency:
      group: splitbot
      queue: max
    steps:
      # Never add a checkout to this job: it holds a token that can write, even for a stranger's pull request.
      - name: Run splitbot
        # SPLITBOT_PACKAGE is a repository variable: your copy of splitbot, at a fixed commit or version.
        run: npx --yes --package "${SPLITBOT_PACKAGE:?Set the repository variable SPLITBOT_PACKAGE}" splitbot action
        env:
          SPLITBOT_PACKAGE: ${{ vars.SPLITBOT_PACKAGE }}
          GITHUB_TOKEN: ${{ secrets.SPLITBOT_TOKEN || github.token }}
