import { basename, dirname, join } from 'node:path';
import { requireMemory } from '../../backend/memory.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source, wholeOf } from '../source.js';
import { classesOf, type Folder, samplesIn } from './folder.js';
import { readPicture } from './picture.js';

const readable = /\.(pgm|png|jpe?g)(\.gz)?$/i;
const unreadable = /\.(gif|bmp|tiff?|webp|heic|ppm|pbm)$/i;

async function readImages(root: string, ids: string[], job: ReadJob): Promise<Contents> {
  const { backend, training } = job;
  const y = await classesOf(root, ids, 'picture', job);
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
    if (!X) requireMemory(8 * ids.length * cols, `Reading ${root}`, 'Scale the pictures down');
    const { data } = (X ??= zeros(ids.length, cols));
    await backend.forEach(cols, 4, (k) => (data[i * cols + k] = picture.grey(k)));
    inColour ||= picture.inColour;
    backend.progress.advance((i + 1) / ids.length);
  }
  if (inColour) job.notes.push('Colours were turned into grey.');
  return {
    X: X ?? zeros(0, 0),
    y,
    ids,
    image: { width: width ?? 0, height: height ?? 0 },
  };
}

/** A subfolder for each class; or, without labels, just pictures. */
export function readImageFolder(folder: Folder, job: ReadJob): Promise<Contents> {
  const other = folder.files.find((file) => unreadable.test(file));
  if (other)
    throw badFile(
      join(folder.path, other),
      'only PGM, PNG and JPEG are read. Convert it to PNG, or remove it.',
    );
  return readImages(
    folder.path,
    samplesIn(folder, (file) => readable.test(file), 'picture', job),
    job,
  );
}

export function readImage({ name }: Source, job: ReadJob): Promise<Contents> {
  return readImages(dirname(name), [basename(name)], job);
}
