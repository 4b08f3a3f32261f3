import { constants, existsSync } from 'node:fs'
import { copyFile, lstat, mkdir, readdir, readFile, readlink, rename, symlink, writeFile } from 'node:fs/promises'
import { basename, delimiter, dirname, join, relative, resolve, sep } from 'node:path'
import { Git, type Environment } from '../../git/local/git.js'

/** Variables that can lead a command to code. */
const PATH_VARIABLES =
  /^(PATH|PWD|INIT_CWD|NODE_PATH|npm_config_local_prefix|npm_package_json|PYTHONPATH|VIRTUAL_ENV|PERL5?LIB|GOWORK)$/

/** Files in which installers write down where the project is: editable installs, and the scripts of a `bin` folder. */
const NAMES_THE_PROJECT = /\.(pth|egg-link)$|\/__editable__[^/]*\.py$|\/\.?bin\/[^/]+$/
const LARGEST_SCRIPT = 256 * 1024

/**
 * The work tree's installed packages, for use in a scratch checkout. They are copied, since through a link a command
 * could write to them, and a workspace's packages would lead back to the work tree's own code.
 */
export class Dependencies {
  /** Relative to the root. */
  readonly folders: readonly string[]
  readonly #root: string
  readonly #scratch: string
  #placed: string[] = []

  private constructor(root: string, scratch: string, folders: string[]) {
    this.#root = root
    this.#scratch = scratch
    this.folders = folders
  }

  static async find(directory: string, scratch: string, environment: Environment): Promise<Dependencies> {
    const top = await new Git(resolve(directory), environment).attempt(['rev-parse', '--show-toplevel'])
    // A bare repository has no work tree to borrow from or to guard.
    if (top.status !== 0) return new Dependencies(scratch, scratch, [])
    const untracked = await new Git(top.output, environment).run(['ls-files', '--others', '--directory', '-z'])
    const folders = untracked.split('\0').map((path) => path.replace(/\/$/, ''))
    return new Dependencies(
      top.output,
      scratch,
      folders.filter((path) => path && isInstalled(join(top.output, path))),
    )
  }

  async copy(): Promise<void> {
    for (const folder of this.folders) await this.#copy(join(this.#root, folder), this.#shelf(folder))
  }

  /** Keeps the copies out of the way of a checkout, which removes all that is not tracked. */
  async around(checkOut: () => Promise<void>): Promise<void> {
    for (const folder of this.#placed.splice(0)) {
      if (existsSync(join(this.#scratch, folder))) await rename(join(this.#scratch, folder), this.#shelf(folder))
      else await this.#copy(join(this.#root, folder), this.#shelf(folder))
    }
    await checkOut()
    for (const folder of this.folders) {
      const place = join(this.#scratch, folder)
      if (existsSync(place) || !existsSync(dirname(place))) continue
      await rename(this.#shelf(folder), place)
      this.#placed.push(folder)
    }
  }

  /** The environment, with paths into the work tree turned into the same paths in the scratch checkout. */
  redirect(environment: Environment): Environment {
    const redirected = { ...environment }
    for (const [name, value] of Object.entries(environment)) {
      if (value === undefined || !PATH_VARIABLES.test(name)) continue
      // A tool that lives untracked in the work tree has no copy.
      const moved = (path: string): string =>
        name === 'PATH' && !existsSync(this.#moved(path)) ? path : this.#moved(path)
      redirected[name] = value.split(delimiter).map(moved).join(delimiter)
    }
    // An editable install in an environment elsewhere points at the work tree, so the scratch code must come first.
    if (['pyproject.toml', 'setup.py'].some((name) => existsSync(join(this.#scratch, name)))) {
      const sources = [join(this.#scratch, 'src'), this.#scratch].find((folder) => existsSync(folder))
      redirected.PYTHONPATH = [redirected.PYTHONPATH, sources].filter(Boolean).join(delimiter)
    }
    return { ...redirected, PWD: this.#scratch }
  }

  #shelf(folder: string): string {
    return join(dirname(this.#scratch), `installed-${this.folders.indexOf(folder)}`)
  }

  #moved(path: string): string {
    return (path + sep).startsWith(this.#root + sep) ? join(this.#scratch, relative(this.#root, path)) : path
  }

  async #copy(from: string, to: string): Promise<void> {
    const stats = await lstat(from)
    if (stats.isSymbolicLink()) return symlink(this.#moved(resolve(dirname(from), await readlink(from))), to)
    if (stats.isDirectory()) {
      await mkdir(to)
      await Promise.all((await readdir(from)).map((name) => this.#copy(join(from, name), join(to, name))))
    } else if (stats.isFile()) {
      const mayNameProject = NAMES_THE_PROJECT.test(from) && stats.size <= LARGEST_SCRIPT
      const bytes = mayNameProject ? await readFile(from) : undefined
      if (!bytes?.includes(this.#root) || bytes.includes(0)) return copyFile(from, to, constants.COPYFILE_FICLONE)
      const root = new RegExp(`${this.#root.replace(/\W/g, '\\$&')}(?![\\w.-])`, 'g')
      await writeFile(
        to,
        bytes.toString().replace(root, () => this.#scratch),
        { mode: stats.mode },
      )
    }
  }
}

function isInstalled(path: string): boolean {
  if (/^(node_modules|vendor)$/.test(basename(path))) return existsSync(path)
  return ['pyvenv.cfg', 'lib/perl5'].some((sign) => existsSync(join(path, sign)))
}
