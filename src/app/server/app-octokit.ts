import { ProbotOctokit } from 'probot'
import { withoutOctokitPacing, type Octokit } from '../../github/index.js'
import { SILENT } from '../environment.js'
import type { AppSettings } from './settings.js'

const UnpacedOctokit = ProbotOctokit.defaults(withoutOctokitPacing)

/** Acts as an installation, or else as the App itself. It keeps and renews its own tokens. */
export function appOctokit({ apiUrl, appId, privateKey }: AppSettings, installationId?: number): Octokit {
  const auth = { appId, privateKey, ...(installationId && { installationId }) }
  return new UnpacedOctokit({ baseUrl: apiUrl, auth, log: SILENT })
}
