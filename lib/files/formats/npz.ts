import { describe, FisherSketchError } from '../../core/errors.js';
import { type Data, type FloatArray, maxDimension } from '../../core/matrix.js';
import { spansEntries } from '../../core/soundness.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import type { Contents, ReadJob } from '../read-job.js';
import { badFile, listNames, option } from '../file-errors.js';
import { transposed } from '../rearrange.js';
import type { Source } from '../source.js';
import { headerOf, readNpy, readNpyLabels, readNumbers, readTexts } from './npy.js';
import { withZip } from './zip.js';

type Arrays = Map<string, Source>;

function arrayNamed(arrays: Arrays, name: string, file: string): Source {
  const source = arrays.get(name);
  if (source) return source;
  const problem = `there is no array ${describe(name)}. It has ${listNames([...arrays.keys()])}.`;
  throw badFile(file, problem);
}

/** Whole numbers from 0 to `most`, or undefined if some are not. */
function* asIndices(values: FloatArray, most: number): Steps<Int32Array | undefined> {
  const indices = new Int32Array(values.length);
  let faults = 0;
  yield* eachIndex(values.length, 4, (k) => {
    indices[k] = values[k];
    if (indices[k] !== values[k] || values[k] < 0 || values[k] > most) faults++;
  });
  return faults > 0 ? undefined : indices;
}

/** What scipy.sparse.save_npz writes. */
async function readSparse(arrays: Arrays, file: string, job: ReadJob): Promise<Data> {
  const { backend, options } = job;
  const numbers = async (name: string): Promise<FloatArray> => {
    const source = arrayNamed(arrays, name, file);
    return readNumbers(source, await headerOf(source));
  };
  const formatSource = arrayNamed(arrays, 'format', file);
  const [format] = await readTexts(formatSource, await headerOf(formatSource));
  if (format !== 'csr' && format !== 'csc')
    throw badFile(file, `the sparse format is ${describe(format)}. Save the matrix after tocsr().`);
  const shape = await numbers('shape');
  if (shape.some((size) => size > maxDimension)) {
    const message = `${file} claims the shape ${shape.join('×')}, and the limit is ${maxDimension} a side. Use less data.`;
    throw new FisherSketchError('TOO_LARGE', message);
  }
  const sizes = await backend.perform(asIndices(shape, maxDimension));
  const malformed = (part: string): Error =>
    badFile(file, `the sparse matrix has a malformed "${part}". Save it again with save_npz.`);
  if (sizes?.length !== 2) throw malformed('shape');
  const [rows, cols] = format === 'csr' ? sizes : sizes.reverse();
  const data = await numbers('data');
  const indices = await backend.perform(asIndices(await numbers('indices'), cols - 1));
  if (indices?.length !== data.length) throw malformed('indices');
  const indptr = await backend.perform(asIndices(await numbers('indptr'), data.length));
  if (indptr?.length !== rows + 1 || !(await backend.perform(spansEntries(indptr, data.length))))
    throw malformed('indptr');
  const stored = { rows, cols, data, indices, indptr };
  const turned = (format === 'csc') !== Boolean(options.transpose);
  return turned ? backend.perform(transposed(stored)) : stored;
}

async function chooseMatrix(arrays: Arrays, file: string, job: ReadJob): Promise<string> {
  if (job.options.array !== undefined) return job.options.array;
  let names = [...arrays.keys()].filter((name) => /^(x|data|features)$/i.test(name));
  if (names.length === 0) {
    for (const [name, source] of arrays)
      if ((await headerOf(source)).shape.length > 1 || arrays.size === 1) names.push(name);
  }
  if (names.length === 1) {
    if (arrays.size > 1) job.notes.push(`The features are the array ${describe(names[0])}.`);
    return names[0];
  }
  const problem = names.length > 1 ? 'several arrays could be' : 'no array can be';
  if (names.length === 0) names = [...arrays.keys()];
  throw badFile(
    file,
    `${problem} the data: ${listNames(names)}. Name one with ${option('array')}.`,
  );
}

export function readNpz(source: Source, job: ReadJob): Promise<Contents> {
  const { name: file } = source;
  const { label, labels } = job.options;
  return withZip(source, job.backend, async (entries) => {
    const arrays: Arrays = new Map();
    for (const [name, entry] of entries)
      if (name.endsWith('.npy')) arrays.set(name.slice(0, -4), entry);
    if (arrays.size === 0) {
      const problem =
        'this archive has no NumPy arrays. Unpack it; or, for a spreadsheet, save the sheet as CSV.';
      throw badFile(file, problem);
    }
    const isSparse = ['format', 'shape', 'data'].every((name) => arrays.has(name));
    const matrix = isSparse ? undefined : await chooseMatrix(arrays, file, job);
    const contents =
      matrix === undefined
        ? { X: await readSparse(arrays, file, job) }
        : await readNpy(arrayNamed(arrays, matrix, file), job);
    if (label === false || labels !== undefined || job.labelUse === 'unused') return contents;
    const usual = /^(y|labels?|targets?|arr_1)$/i;
    const found = [...arrays.keys()].filter((name) => name !== matrix && usual.test(name));
    const name = label === undefined ? (found.length === 1 ? found[0] : undefined) : String(label);
    if (name === undefined) return contents;
    if (label === undefined) job.notes.push(`The labels are the array ${describe(name)}.`);
    return { ...contents, y: await readNpyLabels(arrayNamed(arrays, name, file), job) };
  });
}
