import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { requireMemory } from '../../backend/memory.js';
import { describe } from '../../core/errors.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex } from '../../core/steps.js';
import type { Contents, ReadJob } from '../read-job.js';
import { badFile, listNames } from '../file-errors.js';
import { typedLabels } from '../layout/label-values.js';
import { openSource, wholeOf } from '../source.js';
import { readPicture } from './picture.js';

const readable = /\.(pgm|png)(\.gz)?$/i;
const unreadable = /\.(jpe?g|gif|bmp|tiff?|webp|heic|ppm|pbm)$/i;
const splitName = /^(?:train(?:ing)?|test(?:ing)?|val(?:id(?:ation)?)?)$/i;
const maxDepth = 8;

/** Runs of digits compare by value, so that s2 comes before s10. It ignores the locale. */
function naturally(a: string, b: string): number {
  const [x, y] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(40, '0')));
  return Number(x > y) - Number(x < y) || Number(a > b) - Number(a < b);
}

/** The files below `root`, as paths with forward slashes. */
async function filesBelow(root: string, job: ReadJob, parents: string[] = []): Promise<string[]> {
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

async function listPictures(root: string, job: ReadJob): Promise<string[]> {
  const files = await filesBelow(root, job);
  const other = files.find((file) => unreadable.test(file));
  if (other) throw badFile(join(root, other), 'only PGM and PNG are read. Convert or remove it.');
  const pictures = files.filter((file) => readable.test(file));
  if (pictures.length === 0)
    throw badFile(root, 'the folder has no PGM or PNG pictures. For other data, name the file.');
  const skipped = files.filter((file) => !readable.test(file));
  if (skipped.length > 0)
    job.notes.push(`Skipped what is not a picture: ${listNames(skipped, 3)}.`);
  return pictures;
}

/** A folder with a subfolder for each class; or, without labels, a folder of pictures or just one. */
export async function readImages(path: string, job: ReadJob): Promise<Contents> {
  const { backend, options, training } = job;
  const isFolder = (await stat(path)).isDirectory();
  const root = isFolder ? path : dirname(path);
  const ids = isFolder ? await listPictures(path, job) : [basename(path)];
  const wantsLabels = options.label !== false && !options.labels && job.labelUse !== 'unused';
  const labelled = wantsLabels && ids.some((id) => id.includes('/'));
  const loose = ids.find((id) => !id.includes('/'));
  if (labelled && loose)
    throw badFile(join(root, loose), "the picture has no class. Move it to its class's subfolder.");
  const classes = ids.map((id) => id.split('/', 1)[0]);
  if (labelled && ids.some((id) => /\/.*\//.test(id))) {
    if (classes.every((name) => splitName.test(name))) {
      const problem = `its subfolders, such as ${describe(classes[0])}, are parts of a split and not classes. Name one of them.`;
      throw badFile(root, problem);
    }
    job.notes.push('A class is a subfolder, with all the folders inside it.');
  }

  let { imageWidth: width, imageHeight: height } = training?.layout ?? {};
  let X: Matrix | undefined;
  let inColour = false;
  for (const [i, id] of ids.entries()) {
    const name = join(root, id);
    const source = await openSource(name, job, true);
    const picture = await readPicture(await wholeOf(source.chunks(), name), name, backend);
    if (
      picture.width !== (width ??= picture.width) ||
      picture.height !== (height ??= picture.height)
    ) {
      const problem = `the picture is ${picture.width}×${picture.height}, and ${training ? "the model's" : 'those before it'} are ${width}×${height ?? ''}. Scale all to one size.`;
      throw badFile(name, problem);
    }
    const cols = width * height;
    if (!X) requireMemory(8 * ids.length * cols, `Reading ${path}`, 'Scale the pictures down');
    const { data } = (X ??= zeros(ids.length, cols));
    await backend.perform(eachIndex(cols, 4, (k) => (data[i * cols + k] = picture.grey(k))));
    inColour ||= picture.inColour;
    backend.progress.advance((i + 1) / ids.length);
  }
  if (inColour) job.notes.push('Colours were turned into grey.');
  return {
    X: X ?? zeros(0, 0),
    y: labelled ? await backend.perform(typedLabels(classes, job)) : undefined,
    ids,
    image: { width: width ?? 0, height: height ?? 0 },
  };
}
