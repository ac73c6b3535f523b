// Folders that hold a file for each sample, in a subfolder for each class.
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { describe } from '../../core/errors.js';
import type { Label } from '../../core/labels.js';
import { listNames } from '../../core/printable.js';
import { badFile } from '../file-errors.js';
import { typedLabels } from '../layout/label-values.js';
import { type ReadJob, wantsOwnLabels } from '../read-job.js';
import { type Source, wholeOf } from '../source.js';
import { decodeLeniently } from '../text/lines.js';

export interface Folder {
  path: string;
  /** All the files below it, as paths with forward slashes. */
  files: string[];
}

const splitName = /^(?:train(?:ing)?|test(?:ing)?|val(?:id(?:ation)?)?)$/i;
const maxDepth = 8;
const maxTextBytes = 2 ** 28;

/** Runs of digits compare by value, so that s2 comes before s10. It ignores the locale. */
function naturally(a: string, b: string): number {
  const [x, y] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(40, '0')));
  return Number(x > y) - Number(x < y) || Number(a > b) - Number(a < b);
}

export async function filesBelow(
  root: string,
  job: ReadJob,
  parents: string[] = [],
): Promise<string[]> {
  if (parents.length > maxDepth)
    throw badFile(root, `its folders are over ${maxDepth} deep. Keep a subfolder for each class.`);
  const files: string[] = [];
  for (const name of (await readdir(join(root, ...parents))).sort(naturally)) {
    job.backend.signal?.throwIfAborted();
    if (name.startsWith('.') || name === '__MACOSX') continue;
    const path = [...parents, name];
    if (!(await stat(await job.locate(join(root, ...path)))).isDirectory())
      files.push(path.join('/'));
    else for (const file of await filesBelow(root, job, path)) files.push(file);
  }
  return files;
}

/** The files that are samples. `sample` is the word for one, such as "picture". */
export function samplesIn(
  { files }: Folder,
  isSample: (file: string) => boolean,
  sample: string,
  job: ReadJob,
): string[] {
  const skipped = files.filter((file) => !isSample(file));
  if (skipped.length > 0)
    job.notes.push(`Skipped what is not a ${sample}: ${listNames(skipped, 3)}.`);
  return files.filter(isSample);
}

/** The subfolder of each file, if labels are wanted and there are subfolders. */
export async function classesOf(
  root: string,
  files: string[],
  sample: string,
  job: ReadJob,
): Promise<Label[] | undefined> {
  if (!wantsOwnLabels(job) || !files.some((file) => file.includes('/'))) return undefined;
  const loose = files.find((file) => !file.includes('/'));
  if (loose)
    throw badFile(
      join(root, loose),
      `the ${sample} has no class. Move it to its class's subfolder.`,
    );
  const classes = files.map((file) => file.split('/', 1)[0]);
  if (files.some((file) => /\/.*\//.test(file))) {
    if (classes.every((name) => splitName.test(name))) {
      const problem = `its subfolders, such as ${describe(classes[0])}, are parts of a split and not classes. Name one of them.`;
      throw badFile(root, problem);
    }
    job.notes.push('A class is a subfolder, with all the folders inside it.');
  }
  return job.backend.perform(typedLabels(classes, job));
}

/** One sample's file as text. `isGuessed` says that it was taken for Windows-1252. */
export async function wholeTextOf(
  source: Source,
  { options }: ReadJob,
): Promise<{ text: string; isGuessed: boolean }> {
  const bytes = await wholeOf(source.chunks(), source.name);
  if (bytes.length > maxTextBytes)
    throw badFile(source.name, `a text may have ${maxTextBytes} bytes at most. Split it.`);
  const decoded = decodeLeniently(bytes, options.encoding);
  if (!decoded.text.includes('\0')) return decoded;
  throw badFile(source.name, 'this is not text. Remove it, or save it as UTF-8.');
}
