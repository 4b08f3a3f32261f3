import { generateKeyPairSync, verify, type KeyPairKeyObjectResult } from 'node:crypto'
import { ApiError } from './errors.js'
import { APP, type World } from './world.js'

let keys: KeyPairKeyObjectResult | undefined
const appKeys = () => (keys ??= generateKeyPairSync('rsa', { modulusLength: 2048 }))

export const appPrivateKey = () => appKeys().privateKey.export({ type: 'pkcs1', format: 'pem' }).toString()

export function checkJwt(token: string) {
  const [header, claims, signature = ''] = token.split('.')
  if (!verify('sha256', Buffer.from(`${header}.${claims}`), appKeys().publicKey, Buffer.from(signature, 'base64url'))) {
    throw new ApiError(401, 'A JSON web token could not be decoded')
  }
  const { iss, iat, exp } = JSON.parse(Buffer.from(claims, 'base64url').toString())
  const now = Date.now() / 1000
  if (Number(iss) !== APP.id || iat > now || exp < now || exp > now + 600) throw new ApiError(401, 'Bad credentials')
}

export function loginFor(world: World, token: string) {
  const holder = world.tokens.get(token)
  if (!holder || holder.expires <= Date.now()) throw new ApiError(401, 'Bad credentials')
  return holder.login
}
