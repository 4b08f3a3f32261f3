import { afterAll, expect } from '@jest/globals'
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { landedSets, plan } from '../../plan/planning.js'
import { type Files, scratchFolder } from '../../support/files.js'
import { JVM, sources } from './support.js'

/** Compiles each folder that it is given, and answers with one line. Starting javac anew costs a second each time. */
const SERVER = `import java.io.*;
import java.nio.file.*;
import java.util.*;

class Server {
    public static void main(String[] unused) throws IOException {
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine(); ) {
            String folder = lines.nextLine();
            List<String> args = new ArrayList<>(List.of("-proc:none", "-Xlint:deprecation", "-d", folder + "/out"));
            Files.walk(Path.of(folder)).map(Path::toString).filter(path -> path.endsWith(".java")).forEach(args::add);
            OutputStream said = new ByteArrayOutputStream();
            javax.tools.ToolProvider.getSystemJavaCompiler().run(null, said, said, args.toArray(new String[0]));
            System.out.println(said.toString().replace(folder, "").replaceAll("\\\\s+", " "));
        }
    }
}
`

function startServer() {
  const child = spawn('java', [...JVM, join(scratchFolder({ 'Server.java': SERVER }), 'Server.java')])
  return { child, answers: createInterface(child.stdout)[Symbol.asyncIterator]() }
}

let server: ReturnType<typeof startServer> | undefined
afterAll(() => void server?.child.kill())

/** What javac has to say about the files. */
export async function complaints(files: Files): Promise<string> {
  server ??= startServer()
  server.child.stdin.write(`${scratchFolder(files)}\n`)
  return (await server.answers.next()).value
}

export type Classes = Record<string, string | null>

/** Splits a change as finely as it can be split, and compiles every state. */
export async function compiledSplit(base: Classes, head: Classes, config = 'maxFiles: 1\nmaxLines: 1\nmaxParts: 100') {
  const split = await plan({ base: sources(base), head: sources(head), config })
  for (const landed of landedSets(split.parts)) {
    const said = await complaints(await split.filesAfter(landed.flatMap(({ commits }) => commits)))
    expect(said && `after [${landed.map(({ files }) => files.join('+')).join(', ')}]: ${said}`).toBe('')
  }
  return split
}
