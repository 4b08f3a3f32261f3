# Save as .github/workflows/splitbot.yml on the default branch.
name: splitbot

on:
  issue_comment:
    types: [created]
  # To follow pull requests from forks too, use pull_request_target: see without-a-server.md.
  pull_request:
    types: [opened, reopened, synchronize, edited, closed, dequeued, unlabeled]
  # So that /split land merges a part as soon as it is approved.
  pull_request_review:
    types: [submitted, dismissed]
  # Add every branch that split pull requests target.
  push:
    branches: [main]
  # To prove the parts, and for /split land. Name your own workflows, and the same branches as above.
  workflow_run:
    workflows: [CI]
    types: [completed]
    branches: ['split/**', main]
  # Brings every split up to date: reminders, forks, deleted branches, and any run that was cancelled.
  schedule:
    - cron: '23 */6 * * *'
  workflow_dispatch:

permissions:
  contents: write
  pull-requests: write
  # So that merging a part that says `Closes #12` closes it.
  issues: write
  checks: write
  statuses: read
  # To tell workflows apart, and to read a failed job's log for a mend.
  actions: read

jobs:
  # Keep this name: splitbot knows by it that the job is neither CI nor the `splitbot` check.
  splitbot-action:
    # A fork's pull_request and review events get a token that cannot write.
    if: >-
      (github.event_name != 'pull_request' || github.event.pull_request.head.repo.full_name == github.repository) &&
      (github.event_name != 'pull_request_review' ||
      (github.event.pull_request.head.repo.full_name == github.repository &&
      startsWith(github.event.pull_request.head.ref, 'split/'))) &&
      (github.event_name != 'issue_comment' ||
      (github.event.issue.pull_request && contains(github.event.comment.body, '/split')))
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # One run at a time for the whole repository. Without `queue`, a waiting run is cancelled by the next.
    concurrency:
      group: splitbot
      queue: max
    steps:
      # Never add a checkout to this job: it holds a token that can write, even for a stranger's pull request.
      # Name the repository that has your copy of splitbot, and a commit of it.
      - uses: OWNER/splitbot@COMMIT
        with:
          token: ${{ secrets.SPLITBOT_TOKEN || github.token }}
