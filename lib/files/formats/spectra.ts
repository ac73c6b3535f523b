// Spectra with a file each: a column of wavelengths or the like, and a column of values.
import { basename, dirname, join, resolve } from 'node:path';
import { zeros } from '../../core/matrix.js';
import { counted } from '../../core/printable.js';
import { badFile, option, requireRoomToRead } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { openSource, type Source, startOf } from '../source.js';
import { decodeLeniently } from '../text/lines.js';
import { eitherDecimal } from '../text/numbers.js';
import { classesOf, type Folder, samplesIn, wholeTextOf } from './folder.js';
import { isTextFile } from './names.js';
import { type Block, findBlocks, isSameAxis, risesOrFalls } from './spectrum.js';

const spectrumName = /\.(csv|tsv|tab|dat|dpt|xy|asc|prn|esp)(\.gz)?$/i;
const descriptionName = /(^|\/)(readme|licen[cs]e)[^/]*$|^(labels|meta_?data|samples)\.\w+$/i;
const filesToTry = 5;
const bytesToTry = 2 ** 16;
// An instrument's header may hold a few lines of bare numbers.
const mostStrayLines = 3;
const leastPoints = { amongWords: 16, underHeader: 8, alone: 3 };

function sampleTest({ path }: Folder, { options }: ReadJob): (file: string) => boolean {
  const labels = options.labels && resolve(options.labels);
  return (file) =>
    (spectrumName.test(file) || isTextFile(file)) &&
    !descriptionName.test(file) &&
    resolve(path, file) !== labels;
}

/** The block that a file starts with, if the file is one of numbers and not of words. */
async function leadingBlock(source: Source, job: ReadJob): Promise<Block | undefined> {
  const start = (await startOf(source, bytesToTry)).subarray(0, bytesToTry);
  const { text } = decodeLeniently(start, job.options.encoding);
  const whole = start.length < bytesToTry ? text : text.replace(/[^\r\n]{0,200}$/, '');
  const { blocks, lineCount } = await job.backend.perform(findBlocks(whole));
  const [block] = blocks;
  const points = blocks.at(0)?.axis.length ?? 0;
  if (points < leastPoints.alone) return undefined;
  const hasAxis = block.width === 2 && risesOrFalls(block.axis);
  const isMost = points > lineCount / 2;
  if (points >= leastPoints.amongWords) return isMost || hasAxis ? block : undefined;
  // A short text may end in a few numbers, so the shortest spectra have at most their columns' names.
  const mayBeText = isTextFile(source.name) && !job.training?.layout.spectrumPerFile;
  const isBare = lineCount - points <= Number(hasAxis);
  const isClear = isBare || (hasAxis && points >= leastPoints.underHeader);
  return isMost && (!mayBeText || isClear) ? block : undefined;
}

export async function isSpectrum(source: Source, job: ReadJob): Promise<boolean> {
  const block = await leadingBlock(source, job);
  if (!job.training?.featureNames) return block?.width === 1;
  return block?.width === 2 && risesOrFalls(block.axis);
}

/** Whether most of a few files, taken from all over the folder, hold numbers. */
export async function holdsSpectra(folder: Folder, job: ReadJob): Promise<boolean> {
  const samples = folder.files.filter(sampleTest(folder, job));
  // Each text may have a table beside it.
  const texts = samples.filter(isTextFile);
  const files = texts.length >= samples.length / 2 ? texts : samples;
  const tried = files.filter((_, i) => i % Math.ceil(files.length / filesToTry) === 0);
  let found = 0;
  for (const file of tried)
    if (await leadingBlock(await openSource(join(folder.path, file), job, true), job)) found++;
  return found > tried.length / 2;
}

async function readSpectrum(source: Source, job: ReadJob): Promise<Block> {
  const { text } = await wholeTextOf(source, job);
  const { blocks } = await job.backend.perform(findBlocks(text));
  const asTexts = `If the files are texts, pass ${option('format')} texts.`;
  if (blocks.length === 0 || blocks[0].axis.length < 2)
    throw badFile(source.name, `there are no lines of numbers. Remove the file. ${asTexts}`);
  const [block, ...others] = blocks;
  const where = `${source.name}, line ${block.line}`;
  if (block.width > 2)
    throw badFile(
      where,
      `there are ${block.width} columns. Keep two for a spectrum: the axis and the values. For a table, name the file. ${asTexts}`,
    );
  const rival = others.find(
    ({ width, axis }) => width === block.width && axis.length > mostStrayLines,
  );
  if (rival)
    throw badFile(
      `${source.name}, line ${Math.max(rival.line, block.line) - 1}`,
      'the lines of numbers are interrupted here. Correct the line, and keep one spectrum in a file.',
    );
  if (block.width === 2 && !risesOrFalls(block.axis))
    throw badFile(
      where,
      `the first column must only rise or only fall, as wavelengths do. Sort the lines, and keep one spectrum in a file. ${asTexts}`,
    );
  return block;
}

/** The spectrum in the direction of `axis`, if it has those points. */
function alongAxis(spectrum: Block, axis: readonly number[]): Block | undefined {
  if (isSameAxis(axis, spectrum.axis)) return spectrum;
  const turned = { ...spectrum, axis: spectrum.axis.toReversed() };
  return isSameAxis(axis, turned.axis)
    ? { ...turned, values: spectrum.values.toReversed() }
    : undefined;
}

function describePoints({ width, axis }: Block): string {
  const span = width === 2 ? ` from ${axis[0]} to ${axis[axis.length - 1]}` : '';
  return counted(axis.length, 'point') + span;
}

function requireLike(first: Block, spectrum: Block, file: string, firstFile: string): Block {
  const isAsLong = spectrum.width === first.width && spectrum.axis.length === first.axis.length;
  const matched = isAsLong && (first.width === 1 ? spectrum : alongAxis(spectrum, first.axis));
  if (matched) return matched;
  throw badFile(
    file,
    `its ${describePoints(spectrum)} are not the ${describePoints(first)} of ${firstFile}. Check that both are whole, or resample all to one axis.`,
  );
}

async function readEach(
  root: string,
  ids: string[],
  open: (id: string) => Promise<Source>,
  job: ReadJob,
): Promise<Contents> {
  const y = await classesOf(root, ids, 'spectrum', job);
  const trainedNames = job.training?.featureNames;
  const trainedAxis = trainedNames?.map((name) => eitherDecimal(name)) ?? [];
  const written = await readSpectrum(await open(ids[0]), job);
  const hasAxis = written.width === 2;
  const asTrained = hasAxis ? alongAxis(written, trainedAxis) : undefined;
  const first = asTrained ? { ...asTrained, axis: trainedAxis } : written;
  requireRoomToRead(root, 8 * ids.length * first.axis.length);
  const X = zeros(ids.length, first.axis.length);
  let shifted = 0;
  for (const [i, id] of ids.entries()) {
    const spectrum = i === 0 ? written : await readSpectrum(await open(id), job);
    const { axis, values } = requireLike(first, spectrum, join(root, id), ids[0]);
    if (hasAxis && axis.some((point, k) => point !== first.axis[k])) shifted++;
    X.data.set(values, i * X.cols);
    job.backend.progress.advance((i + 1) / ids.length);
  }
  job.notes.push(
    `Each file is a spectrum of ${describePoints(first)}${hasAxis ? ', which its first column names' : ''}.`,
  );
  if (shifted > 0)
    job.notes.push(
      `In ${counted(shifted, 'file')} the points are off by up to a quarter of a step. They were taken as the same.`,
    );
  const names = asTrained && trainedNames ? [...trainedNames] : first.axis.map(String);
  return {
    X,
    y,
    ids,
    featureNames: hasAxis ? names : undefined,
    layout: { spectrumPerFile: true },
  };
}

export function readSpectrumFolder(folder: Folder, job: ReadJob): Promise<Contents> {
  const ids = samplesIn(folder, sampleTest(folder, job), 'spectrum', job);
  return readEach(folder.path, ids, (id) => openSource(join(folder.path, id), job, true), job);
}

export function readSpectrumFile(source: Source, job: ReadJob): Promise<Contents> {
  const { name } = source;
  return readEach(dirname(name), [basename(name)], () => Promise.resolve(source), job);
}
