import { isAscii, isUtf8 } from 'node:buffer';
import { tooLarge } from '../../core/errors.js';
import { badFile, option } from '../file-errors.js';
import { type Source, startOf } from '../source.js';

const maxLineLength = 2 ** 27;
// V8 reuses the memory of short strings, and asks the system for that of each long one.
const pieceLength = 2 ** 15;
// A character of UTF-8, or a whole word in another script.
const unlikeWestern = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]{4}/;

export interface TextSettings {
  encoding?: string;
  notes?: string[];
}

export function markedEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, 3);
  if (mark === 'efbbbf') return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  return undefined;
}

/** UTF-16 without a mark has a zero in every other byte of its digits. */
function unmarkedUtf16(start: Buffer): string | undefined {
  const sample = start.subarray(0, 1024);
  const zeros = [0, 1].map((odd) => sample.filter((byte, k) => byte === 0 && k % 2 === odd).length);
  if (zeros[0] + zeros[1] <= sample.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** Files of a folder come in every encoding, and one odd file must not stop thousands. */
export function decodeLeniently(
  bytes: Buffer,
  encoding = 'utf-8',
): { text: string; isGuessed: boolean } {
  // Unless it streams, Node.js 20 takes Windows-1252 for Latin-1, which lacks œ, Š and €.
  const decodeAs = (name: string, fatal: boolean): string => {
    const decoder = new TextDecoder(name, { fatal });
    return decoder.decode(bytes, { stream: decoder.encoding !== 'utf-8' }) + decoder.decode();
  };
  try {
    return { text: decodeAs(markedEncoding(bytes) ?? encoding, true), isGuessed: false };
  } catch {
    return { text: decodeAs('windows-1252', false), isGuessed: true };
  }
}

/** Chunks that end after an ASCII byte where they can, so that no character is split. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    const end = bytes.findLastIndex((byte) => byte < 0x80) + 1 || bytes.length;
    yield bytes.subarray(0, end);
    carried = bytes.subarray(end);
  }
  yield carried;
}

/** The text, a piece at a time. */
export async function* piecesOf(source: Source, settings: TextSettings): AsyncGenerator<string> {
  const start = await startOf(source, 4);
  const known = markedEncoding(start) ?? settings.encoding ?? unmarkedUtf16(start);
  let decoder = known === undefined ? undefined : new TextDecoder(known, { fatal: true });
  if (known?.startsWith('utf-16')) settings.notes?.push('The text is UTF-16.');
  const next = (bytes?: Buffer): string => {
    try {
      return decoder?.decode(bytes, { stream: bytes !== undefined }) ?? '';
    } catch {
      throw badFile(
        source.name,
        `the text is not all ${decoder?.encoding ?? ''}, or is cut off. Save it as UTF-8, or pass ${option('encoding')}.`,
      );
    }
  };
  for await (const bytes of wholeCharacters(source.chunks())) {
    if ((decoder?.encoding ?? 'utf-8') === 'utf-8' && isAscii(bytes)) {
      for (let at = 0; at < bytes.length; at += pieceLength)
        yield bytes.toString('latin1', at, at + pieceLength);
      continue;
    }
    if (!decoder && !isUtf8(bytes)) {
      if (unlikeWestern.test(bytes.toString('latin1'))) {
        throw badFile(
          source.name,
          `the text is not UTF-8 throughout, and does not look like Windows-1252. Save it as UTF-8, or pass ${option('encoding')}.`,
        );
      }
      settings.notes?.push(
        `The text is not UTF-8, and was read as Windows-1252. If names look wrong, pass ${option('encoding')}.`,
      );
    }
    decoder ??= new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'windows-1252', { fatal: true });
    yield next(bytes);
  }
  yield next();
}

interface Lines {
  lines: string[];
  /** What the first line was added up from. */
  pieces: string[];
}

/** The lines of a text in any encoding and with any line ending, a few at a time. */
export async function* linesOf(source: Source, settings: TextSettings): AsyncGenerator<Lines> {
  let unfinished = '';
  let pieces: string[] = [];
  let afterReturn = false;
  for await (const piece of piecesOf(source, settings)) {
    if (piece.includes('\0')) {
      throw badFile(
        source.name,
        'this is neither text nor a known binary format. Save it as CSV in UTF-8.',
      );
    }
    const text: string = afterReturn && piece.startsWith('\n') ? piece.slice(1) : piece;
    if (piece !== '') afterReturn = text.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    pieces.push(lines[0]);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > maxLineLength) {
      throw tooLarge(
        `${source.name} has a line of over ${maxLineLength} characters, which is the limit. Save it as NPY.`,
      );
    }
    if (lines.length === 0) continue;
    yield { lines, pieces };
    pieces = [unfinished];
  }
  if (unfinished !== '') yield { lines: [unfinished], pieces };
}

/** Calls `visit` with each line and its number, which counts from 1. */
export async function eachLine(
  source: Source,
  settings: TextSettings,
  visit: (line: string, number: number, pieces?: string[]) => void,
): Promise<void> {
  let number = 0;
  for await (const { lines, pieces } of linesOf(source, settings)) {
    for (let k = 0; k < lines.length; k++) visit(lines[k], ++number, k === 0 ? pieces : undefined);
  }
}

/** The first lines: enough of them to tell a file's form. Those before the line `from` come back empty. */
export async function firstLines(source: Source, encoding?: string, from = 1): Promise<string[]> {
  const first: string[] = [];
  let [length, filled] = [0, 0];
  for await (const { lines } of linesOf(source, { encoding })) {
    for (const text of lines) {
      const line = first.length + 1 < from ? '' : text;
      first.push(line);
      length += line.length;
      if (/^\s*[^\s#!%]/.test(line)) filled++;
      if (filled >= 1000 || (filled >= 12 && length > 2 ** 19) || first.length > from + 2 ** 17)
        return first;
    }
  }
  return first;
}
