import { lstat, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { argumentError, describe, invalidArgument } from '../../core/errors.js';
import { filePath } from '../../files/file-errors.js';

/** With every link followed, for a path whose end may not exist yet. Null for a broken link. */
async function followLinks(path: string): Promise<string | null> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined) return real;
  if (await lstat(path).catch(() => undefined)) return null;
  const parent = await followLinks(dirname(path));
  return parent === null ? null : join(parent, basename(path));
}

/** The folder on shared storage that jobs may read and write below. */
export class Root {
  readonly path: string;

  static async open(value: unknown): Promise<Root> {
    const path = await realpath(filePath(value, 'root')).catch(() => undefined);
    if (path === undefined || !(await stat(path)).isDirectory())
      throw argumentError('root', 'a folder that exists', value);
    return new Root(path);
  }

  private constructor(path: string) {
    this.path = path;
  }

  /** The real path of a file below the root. Throws for any other. */
  readonly locate = async (path: string): Promise<string> => {
    const real = await followLinks(resolve(this.path, path));
    if (real !== null && real !== this.path && relative(this.path, real).split(sep)[0] !== '..')
      return real;
    throw invalidArgument(
      `${describe(path)} is not below the root, or leads out of it through a link. Keep a job's files below the root.`,
    );
  };
}
