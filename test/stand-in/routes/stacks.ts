import { found, unprocessable } from '../errors.js'
import { timestamp } from '../history.js'
import { emitPull, stackView } from '../views.js'
import type { Stack } from '../world.js'
import { created, ok, paged, type Call, type Routes } from './route.js'

const stacksOf = ({ world }: Call) => found(world.settings.stacks ? world.stacks : undefined)
const stackOf = (call: Call) => found(stacksOf(call).find(({ number }) => number === Number(call.params.stack_number)))

function append({ world, login, body }: Call, stack: Stack) {
  const added = (body.pull_requests as number[]).map((number) => world.pull(number))
  let below = stack.pulls.length > 0 ? world.pull(stack.pulls.at(-1)!) : undefined
  if (below?.merged) throw unprocessable('A fully merged stack cannot be extended.')
  if (stack.pulls.length + added.length > 100) throw unprocessable('A stack holds at most 100 pull requests.')
  for (const pull of added) {
    if (pull.state === 'closed' || pull.head.includes(':') || world.stackOf(pull)) {
      throw unprocessable(`Pull request #${pull.number} cannot be added to a stack.`)
    }
    if (below && pull.base !== below.head)
      throw unprocessable("Each pull request's base must be the previous one's head.")
    below = pull
  }
  stack.pulls.push(...body.pull_requests)
  if (!world.stacks.includes(stack)) world.stacks.push(stack)
  for (const pull of added) emitPull(world, pull, login, 'stacked')
  return stackView(world, stack)
}

export const stackRoutes: Routes = {
  'GET ~/stacks': [
    'pull_requests',
    (call) => {
      const member = call.query.get('pull_request')
      const stacks = stacksOf(call).filter(({ pulls }) => !member || pulls.includes(Number(member)))
      return paged(call, stacks, (page) => page.map((stack) => stackView(call.world, stack)))
    },
  ],
  'POST ~/stacks': [
    'pull_requests',
    (call) => {
      stacksOf(call)
      const { base } = call.world.pull(call.body.pull_requests[0])
      return created(append(call, { number: call.world.nextId(), base, pulls: [], createdAt: timestamp() }))
    },
  ],
  'GET ~/stacks/{stack_number}': ['pull_requests', (call) => ok(stackView(call.world, stackOf(call)))],
  'POST ~/stacks/{stack_number}/add': ['pull_requests', (call) => ok(append(call, stackOf(call)))],
  'POST ~/stacks/{stack_number}/unstack': [
    'pull_requests',
    (call) => {
      const { world } = call
      const stack = stackOf(call)
      stack.pulls = stack.pulls.filter((number) => world.pull(number).merged)
      if (stack.pulls.length > 0) return ok(stackView(world, stack))
      world.stacks.splice(world.stacks.indexOf(stack), 1)
      return { status: 204 }
    },
  ],
}
