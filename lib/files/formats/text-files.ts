// Texts with a file each.
import { basename, dirname, join } from 'node:path';
import { requireMemory } from '../../backend/memory.js';
import { zeros } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source } from '../source.js';
import { classesOf, type Folder, samplesIn, wholeTextOf } from './folder.js';
import { isTextFile } from './names.js';

async function readEach(
  root: string,
  ids: string[],
  open: (id: string) => Promise<Source>,
  job: ReadJob,
): Promise<Contents> {
  const y = await classesOf(root, ids, 'text', job);
  const texts: string[] = [];
  let [characters, guessed] = [0, 0];
  for (const id of ids) {
    const { text, isGuessed } = await wholeTextOf(await open(id), job);
    requireMemory(2 * (characters += text.length), `Reading ${root}`, 'Use fewer texts');
    guessed += Number(isGuessed);
    job.backend.progress.advance(texts.push(text) / ids.length);
  }
  if (guessed > 0)
    job.notes.push(
      `Read ${counted(guessed, 'file')} as Windows-1252. If that is wrong, pass ${option('encoding')}.`,
    );
  return { X: zeros(ids.length, 0), y, ids, texts, layout: { textPerFile: true } };
}

export function readTextFolder(folder: Folder, job: ReadJob): Promise<Contents> {
  // Beside the classes' folders, a file such as README describes them.
  const hasClasses = folder.files.some((file) => file.includes('/'));
  const isSample = (file: string): boolean =>
    isTextFile(file) && !(hasClasses && /^(readme|licen[cs]e)[^/]*$/i.test(file));
  const ids = samplesIn(folder, isSample, 'text', job);
  return readEach(folder.path, ids, (id) => openSource(join(folder.path, id), job, true), job);
}

export function readTextFile(source: Source, job: ReadJob): Promise<Contents> {
  job.notes.push(`The whole file is one text. For a text a line, pass ${option('format')} csv.`);
  return readEach(
    dirname(source.name),
    [basename(source.name)],
    () => Promise.resolve(source),
    job,
  );
}
