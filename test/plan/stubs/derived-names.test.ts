// Things that are named after a definition, and so must follow its rename.
import { test } from '@jest/globals'
import { JAVA, JAVAC, sources, type } from '../../languages/java/support.js'
import { describeWith } from '../../support/tools.js'
import { caller, ESM, LOAD_ALL } from '../planning.js'
import { callers, split } from './scenarios.js'

describeWith('go')('Go', () => {
  test.each(['', '*'])('the field of an embedded %stype is renamed with those who spell it', async (star) => {
    const result = await split((swap) => {
      const name = swap('Owner', 'Holder')
      return {
        'go.mod': 'module shop\n\ngo 1.19\n',
        'who/who.go': `package who\n\ntype ${name} struct {\n\tName string\n\tAge  int\n}\n`,
        'card/card.go': `package card\n\nimport "shop/who"\n\ntype Card struct {\n\t${star}who.${name}\n}\n`,
        'a/a.go': `package a\n\nimport "shop/card"\n\nfunc Name(c card.Card) string { return c.${name}.Name }\n`,
        'b/b.go': `package b\n\nimport (\n\t"shop/card"\n\t"shop/who"\n)\n\nvar Blank = card.Card{${name}: ${star && '&'}who.${name}{}}\n`,
      }
    })
    await result.expectGreen('go vet ./...')
  })
})

test('the key of a shorthand property is renamed with those who read it', async () => {
  const result = await split((swap) => {
    const name = swap('fmt', 'format')
    return {
      ...ESM,
      'money.js': `export function ${name}(cents) {\n  return '$' + String(cents / 100)\n}\n`,
      'kit/kit.js': `import { ${name} } from '../money.js'\n\nexport const kit = { ${name} }\n`,
      ...callers('use.js', () => caller('kit', '../kit/kit.js', `kit.${name}(200) === '$2'`)),
    }
  })
  await result.expectGreen(LOAD_ALL)
})

describeWith('javac')('Java', () => {
  const check = `${JAVAC} && cp -r src/main/resources/. out && ${JAVA} -ea check.Check`
  const checking = (name: string, truth: string) =>
    `import ${name};\n\n${type('public class Check', `public static void main(String[] args) {\n    assert ${truth};\n}`)}`

  test.each(['spi.Tax', 'core.Levy'])('the list of providers follows a service to %s', async (moved) => {
    const result = await split((swap) => {
      const name = swap('core.Tax', moved)
      const simple = name.split('.')[1]
      const service = type(`public interface ${simple}`, 'int rate(int cents, String country);', 'String label();')
      const provider = type(
        `public class Flat implements ${simple}`,
        'public int rate(int cents, String country) {\n    return 1;\n}',
        'public String label() {\n    return "";\n}',
      )
      return {
        'src/main/resources/META-INF/services/core.Tax': null,
        [`src/main/resources/META-INF/services/${name}`]: 'a.Flat\n',
        ...sources({
          'core.Tax': null,
          [name]: service,
          'a.Flat': `import ${name};\n\n${provider}`,
          'check.Check': checking(name, `java.util.ServiceLoader.load(${simple}.class).stream().count() == 1`),
        }),
      }
    })
    await result.expectGreen(check)
  })

  test('a resource follows the class that it is named after', async () => {
    const result = await split((swap) => {
      const name = swap('Bill', 'Invoice')
      const finder = `public static Object texts() {\n    return ${name}.class.getResource(${name}.class.getSimpleName() + ".properties");\n}`
      return {
        'src/main/resources/shop/Bill.properties': null,
        [`src/main/resources/shop/${name}.properties`]: 'title=Due\n',
        ...sources({
          'shop.Bill': null,
          [`shop.${name}`]: type(
            `public class ${name}`,
            finder,
            'public static int total(int cents, int tax) {\n    return cents + cents * tax / 100;\n}',
          ),
          'check.Check': checking(`shop.${name}`, `${name}.texts() != null`),
        }),
      }
    })
    await result.expectGreen(check)
  })
})
