import type { Listing } from '../../language.js'
import { accessOf, type Member } from '../syntax/model.js'

/** Code that lists the methods or constructors of a class. */
export const MEMBER_LISTS = ['getMethods(', 'getDeclaredMethods(', 'getConstructors(', 'getDeclaredConstructors(']

/** Code that asks another object which class it is, other than to compare it with its own. */
export const CLASS_QUESTIONS = ['.getClass().get', '.getClass() == ']

const LISTED = /\b(\w+)\.class\s*\.get(?:Declared)?(?:Fields|Methods|Classes)\(/g

export const listing: Listing = {
  terms: ['Fields(', 'Methods(', 'Classes('],
  modulesIn: (text) => Array.from(text.matchAll(LISTED), ([, name = '']) => name),
}

/** Serialisers, templates and data mappers take such a method for a property, with no sign of that in the code. */
export function isAccessor(member: Member): boolean {
  const pattern = [/^(?:get|is)[^a-z]/, /^set[^a-z]/][member.parameters?.length ?? -1]
  return accessOf(member) > 0 && !member.modifiers.has('static') && (pattern?.test(member.name) ?? false)
}
