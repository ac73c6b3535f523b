// Texts with a file each.
import { basename, dirname, join } from 'node:path';
import { requireMemory } from '../../backend/memory.js';
import { zeros } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source, wholeOf } from '../source.js';
import { markedEncoding } from '../text/lines.js';
import { classesOf, type Folder, samplesIn } from './folder.js';
import { isTextFile } from './names.js';

const maxTextBytes = 2 ** 28;

/** Mail comes in every encoding, and one odd file must not stop thousands. */
function decoded(bytes: Buffer, encoding = 'utf-8'): { text: string; isGuessed: boolean } {
  try {
    return {
      text: new TextDecoder(markedEncoding(bytes) ?? encoding, { fatal: true }).decode(bytes),
      isGuessed: false,
    };
  } catch {
    return { text: new TextDecoder('windows-1252').decode(bytes), isGuessed: true };
  }
}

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
    const source = await open(id);
    const bytes = await wholeOf(source.chunks(), source.name);
    if (bytes.length > maxTextBytes)
      throw badFile(source.name, `a text may have ${maxTextBytes} bytes at most. Split it.`);
    requireMemory(2 * (characters += bytes.length), `Reading ${root}`, 'Use fewer texts');
    const { text, isGuessed } = decoded(bytes, job.options.encoding);
    if (text.includes('\0'))
      throw badFile(source.name, 'this is not text. Remove it, or save it as UTF-8.');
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
