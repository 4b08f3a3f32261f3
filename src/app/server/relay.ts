import type { Logger } from 'probot'
import { Refusal } from '../../refusal.js'

/**
 * Passes the webhooks of a smee.io channel on to `target`, and gives the function that stops it. Probot can do this
 * too, but where the channel does not answer it fails with a client that can no longer be stopped.
 */
export async function relayWebhooks(source: string, target: string, log: Logger): Promise<() => Promise<void>> {
  const { SmeeClient } = await import('smee-client')
  const client = new SmeeClient({ source, target, logger: log })
  try {
    await client.start()
  } catch (cause) {
    await client.stop()
    throw new Refusal(
      `The channel at WEBHOOK_PROXY_URL cannot be reached: ${(cause as Error).message}`,
      'Check the address and the network, or unset it if GitHub can reach this server.',
      { cause },
    )
  }
  return () => client.stop()
}
