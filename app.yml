# The manifest from which `npm start` registers the App. Changing it does not change an App that already exists.
name: splitbot
description: Turns an oversized pull request into small ones that are each safe to land
# GitHub requires a home page. Put your own here.
url: https://example.com/splitbot
# Only the account that registers the App can install it.
public: false

default_permissions:
  # To see who may give commands. Every App has it.
  metadata: read
  # To read code, and to write the branches under split/ and the refs under refs/splitbot/, and to merge after /split land.
  contents: write
  # To open, retarget and close parts, ask for reviews, comment and react.
  pull_requests: write
  # To receive comments, even those on pull requests, and so that merging a part that says `Closes #12` closes it.
  issues: write
  # To set the `splitbot` check, and to show each part's CI.
  checks: write
  # To show CI that reports through commit statuses.
  statuses: read
  # To tell which workflow a check is from, and to read a failed job's log for a mend. Without this, a failed run
  # still shows after a new run has passed, and a mend has only a check's annotations and output to go on.
  actions: read
  # GitHub refuses any branch update that brings in a changed workflow file, even one from the base branch.
  # Without this, splitbot says so and stops at such an update. See docs/security.md.
  workflows: write
  # To ask teams for review. Without this, only people are asked.
  members: read

default_events:
  # Commands.
  - issue_comment
  # A part lands or is closed, the original changes, or another pull request uses the old place.
  - pull_request
  # The base branch moves, or someone pushes to a part.
  - push
  # Reviews and CI, for the dashboard, to prove the parts, and for /split land.
  - pull_request_review
  - pull_request_review_thread
  - check_run
  - check_suite
  - status
