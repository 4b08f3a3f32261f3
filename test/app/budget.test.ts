import { expect, jest, test } from '@jest/globals'
import { Stopwatch } from '../../src/app/server/budget.js'

function watching() {
  jest.useFakeTimers()
  const thread = { active: 700 }
  const stopwatch = new Stopwatch(() => thread.active)
  return { thread, stopwatch }
}

test('a job is charged for its computing, and not for waits that end', () => {
  const { thread, stopwatch } = watching()
  for (let request = 0; request < 1000; request++) {
    thread.active += 2
    jest.advanceTimersByTime(1000)
    stopwatch.expectNewsAfter(Date.now())
  }
  expect(stopwatch.seconds()).toBe(2)
})

test('a job is charged for silence, from the end of the wait that it announced', () => {
  const { stopwatch } = watching()
  stopwatch.expectNewsAfter(Date.now() + 90_000)
  stopwatch.expectNewsAfter(Date.now())
  jest.advanceTimersByTime(100_000)
  expect(stopwatch.seconds()).toBe(10)
})
