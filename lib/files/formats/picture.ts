// One PGM, PNG or JPEG file as grey values from 0 to 1.
import { promisify } from 'node:util';
import { inflate } from 'node:zlib';
import { decode } from 'fast-png';
import type { Backend } from '../../backend/backend.js';
import { requireMemory } from '../../backend/memory.js';
import { FisherSketchError, messageOf, tooLarge } from '../../core/errors.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile } from '../file-errors.js';

export interface Picture {
  width: number;
  height: number;
  inColour: boolean;
  /** The value of the k-th pixel, row by row. */
  grey(k: number): number;
}

const maxPixels = 2 ** 26;

function damagedPicture(name: string, reason: string): FisherSketchError {
  return badFile(name, `the picture is cut off or damaged (${reason}). Save it again.`);
}

function requirePixels(width: number, height: number, name: string): number {
  const pixels = width * height;
  if (pixels === 0) throw damagedPicture(name, 'it has no pixels');
  if (pixels <= maxPixels) return pixels;
  throw tooLarge(
    `${name} claims ${width}×${height} pixels, and the limit is ${maxPixels}. Scale it down.`,
  );
}

/** The numbers of a plain PGM's raster. A word that is no whole number gives NaN. */
function* writtenValues(raster: Buffer): Steps<number[]> {
  const values: number[] = [];
  let [inWord, inComment] = [false, false];
  yield* eachIndex(raster.length, 2, (at) => {
    const code = raster[at];
    inComment = code === 35 || (inComment && code !== 10 && code !== 13);
    const continues = inWord;
    inWord = !inComment && code > 32;
    if (!inWord) return;
    const digit = code >= 48 && code <= 57 ? code - 48 : NaN;
    if (continues) values[values.length - 1] = 10 * values[values.length - 1] + digit;
    else if (values.length <= maxPixels) values.push(digit);
  });
  return values;
}

function* readPgm(bytes: Buffer, name: string): Steps<Picture> {
  const field = String.raw`(?:\s|#[^\r\n]*[\r\n])+(\d+)`;
  const pattern = new RegExp(String.raw`^P([25])${field}${field}${field}\s`);
  const header = pattern.exec(bytes.toString('latin1', 0, 4096));
  if (!header) throw badFile(name, 'this is not a PGM, PNG or JPEG picture. Convert it to PNG.');
  const [variant, width, height, white] = header.slice(1).map(Number);
  const pixels = requirePixels(width, height, name);
  if (white < 1 || white > 65_535) throw damagedPicture(name, `its white is ${white}`);
  const raster = bytes.subarray(header[0].length);
  const words = variant === 2 ? yield* writtenValues(raster) : undefined;
  const depth = white > 255 ? 2 : 1;
  const count = words?.length ?? raster.length / depth;
  // A last line break is harmless. More would mean that the pixels start elsewhere.
  const isPadded =
    !words && count > pixels && /^\r?\n$/.test(raster.toString('latin1', depth * pixels));
  if (count !== pixels && !(isPadded && !header[0].endsWith('\r')))
    throw damagedPicture(name, `it has ${Math.floor(count)} values for ${width}×${height} pixels`);
  const grey = (k: number): number => {
    const value = words ? words[k] : depth === 1 ? raster[k] : raster.readUInt16BE(2 * k);
    if (value >= 0 && value <= white) return value / white;
    throw damagedPicture(name, `pixel ${k + 1} is not from 0 to ${white}`);
  };
  return { width, height, inColour: false, grey };
}

const pngSignatureBytes = 8;
const pixelChunks = ['IHDR', 'PLTE', 'IDAT', 'IEND'];

/** The chunks that the pixels depend on. Others, such as a colour profile, can inflate without bound. */
function essentialChunks(bytes: Buffer): { type: string; whole: Buffer }[] {
  const chunks = [];
  for (let at = pngSignatureBytes; at < bytes.length - 8; at += 12 + bytes.readUInt32BE(at)) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (pixelChunks.includes(type))
      chunks.push({ type, whole: bytes.subarray(at, at + 12 + bytes.readUInt32BE(at)) });
  }
  if (chunks.findLastIndex(({ type }) => type === 'IHDR') !== 0)
    throw new Error('it must start with its one header');
  return chunks;
}

function luma(rgb: ArrayLike<number>, at: number): number {
  return (299 * rgb[at] + 587 * rgb[at + 1] + 114 * rgb[at + 2]) / 1000;
}

/** Unpacks with a limit first, since the decoder has none and pads a picture that is too short. */
async function requireHonestPng(bytes: Buffer, packed: Buffer[], name: string): Promise<void> {
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  requireMemory(24 * requirePixels(width, height, name), `Reading ${name}`, 'Scale it down');
  const [depth, colourType, interlaced] = [bytes[24], bytes[25], bytes[28]];
  if (interlaced && depth < 8)
    throw badFile(name, 'interlacing below 8 bits is not read. Save it without interlacing.');
  const channels = [1, 0, 3, 1, 2, 0, 4].at(colourType) ?? 0;
  const least = height * (1 + Math.ceil((width * channels * depth) / 8));
  const raw = await promisify(inflate)(Buffer.concat(packed), {
    maxOutputLength: least + 2 * height + 8,
  });
  if (raw.length < least) throw new Error('it has too few pixels');
}

async function readPng(file: Buffer, name: string): Promise<Picture> {
  const chunks = essentialChunks(file);
  const bytes = Buffer.concat([
    file.subarray(0, pngSignatureBytes),
    ...chunks.map(({ whole }) => whole),
  ]);
  const packed = chunks
    .filter(({ type }) => type === 'IDAT')
    .map(({ whole }) => whole.subarray(8, -4));
  await requireHonestPng(bytes, packed, name);
  const { width, height, depth, channels, data, palette } = decode(bytes, { checkCrc: true });
  const white = 2 ** depth - 1;
  const sample = (k: number): number => {
    if (depth >= 8) return data[k * channels];
    const bit = (k % width) * depth;
    const byte = data[Math.floor(k / width) * Math.ceil((width * depth) / 8) + (bit >> 3)];
    return (byte >> (8 - depth - (bit & 7))) & white;
  };
  const colours = channels === 1 ? palette : undefined;
  const grey = (k: number): number => {
    if (!colours) return (channels < 3 ? sample(k) : luma(data, k * channels)) / white;
    if (sample(k) >= colours.length) throw damagedPicture(name, 'a colour is not in its palette');
    return luma(colours[sample(k)], 0) / 255;
  };
  return { width, height, inColour: channels >= 3 || colours !== undefined, grey };
}

async function readJpeg(bytes: Buffer, name: string): Promise<Picture> {
  const { jpegBytesPerPixel, jpegColours, jpegFrame } = await import('./jpeg.js');
  const frame = jpegFrame(bytes);
  const { width, height, channels, bits } = frame;
  // The decoder would take them for 8 bits, and clip them.
  if (bits !== 8) throw badFile(name, `a JPEG of ${bits} bits is not read. Convert it to PNG.`);
  requireMemory(
    jpegBytesPerPixel * requirePixels(width, height, name),
    `Reading ${name}`,
    'Scale it down',
  );
  const colours = jpegColours(bytes, frame);
  return { width, height, inColour: channels > 1, grey: (k) => luma(colours, 3 * k) / 255 };
}

export async function readPicture(bytes: Buffer, name: string, backend: Backend): Promise<Picture> {
  const start = bytes.toString('latin1', 0, 4);
  const read =
    start === '\x89PNG' ? readPng : start.startsWith('\xff\xd8\xff') ? readJpeg : undefined;
  if (!read) return backend.perform(readPgm(bytes, name));
  return read(bytes, name).catch((error: unknown) => {
    throw error instanceof FisherSketchError ? error : damagedPicture(name, messageOf(error));
  });
}
