/** A check that must have run on a part. Without a name, any job of the workflow will do. */
export interface ExpectedCheck {
  name?: string | undefined
  workflow?: string | undefined
  /** Its workflow picks jobs by what has changed, so where that has run it may have left this one out. */
  isChosen?: boolean
}

/** A person, a team or an address in CODEOWNERS, without the `@` before it. */
export interface CodeOwner {
  name: string
  /** Those who can approve in its name, in lower case. Missing for an address, and a team that the token may not see. */
  logins: readonly string[] | undefined
}

export interface ApprovalRules {
  /** The reviewers who wrote some of the part, in lower case. */
  authors: ReadonlySet<string>
  /** Each list owns some of the part's files, and one owner in it must approve. */
  owners: readonly (readonly CodeOwner[])[]
}
