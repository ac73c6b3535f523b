import { describe, tolerate, tooLarge } from '../../core/errors.js';
import { type FloatArray, type FloatData, maxDimension } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { spansEntries } from '../../core/soundness.js';
import { badFile } from '../file-errors.js';
import { weightsIn } from '../layout/weight-values.js';
import type { Contents, ReadJob } from '../read-job.js';
import { transposed } from '../rearrange.js';
import type { Source } from '../source.js';
import { asIndices, chooseArray, chooseLabelArray } from './arrays.js';
import { headerOf, readNpy, readNpyLabels, readNpyList, readNumbers, readTexts } from './npy.js';
import { withZip } from './zip.js';
import { requireLabelCount } from '../layout/label-values.js';

type Arrays = Map<string, Source>;

function arrayNamed(arrays: Arrays, name: string, file: string): Source {
  const source = arrays.get(name);
  if (source) return source;
  const problem = `there is no array ${describe(name)}. It has ${listNames([...arrays.keys()])}.`;
  throw badFile(file, problem);
}

/** What scipy.sparse.save_npz writes. */
async function readSparse(arrays: Arrays, file: string, job: ReadJob): Promise<FloatData> {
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
    throw tooLarge(
      `${file} claims the shape ${shape.join('×')}, and the limit is ${maxDimension} a side. Use less data.`,
    );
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
  const matrices: string[] = [];
  for (const [name, source] of arrays) {
    // An array that cannot be read, such as a pickled one, matters only if it is chosen.
    const header = await headerOf(source).catch(tolerate('BAD_FILE'));
    if ((header && header.shape.length > 1) || arrays.size === 1) matrices.push(name);
  }
  return chooseArray(file, [...arrays.keys()], matrices, job);
}

async function readGroups(
  arrays: Arrays,
  rows: number,
  job: ReadJob,
): Promise<Pick<Contents, 'groups'>> {
  const { groups: name } = job.options;
  const source = typeof name === 'string' ? arrays.get(name) : undefined;
  if (!source) return {};
  const groups = await readNpyList(source, job);
  if (groups.length === rows) return { groups: groups.map(String) };
  throw badFile(
    source.name,
    `it has ${groups.length} groups for ${rows} rows. Save one for each row.`,
  );
}

async function readWeights(
  arrays: Arrays,
  file: string,
  job: ReadJob,
): Promise<Pick<Contents, 'weights'>> {
  if (job.options.weights === undefined) return {};
  const source = arrayNamed(arrays, String(job.options.weights), file);
  const header = await headerOf(source);
  const cells = await ('SU'.includes(header.kind) ? readTexts : readNumbers)(source, header);
  return { weights: await job.backend.perform(weightsIn(cells, source.name, job)) };
}

export function readNpz(source: Source, job: ReadJob): Promise<Contents> {
  const { name: file } = source;
  return withZip(source, job.backend, async (entries) => {
    const arrays: Arrays = new Map();
    for (const [name, entry] of entries)
      if (name.endsWith('.npy')) arrays.set(name.slice(0, -4), entry);
    if (arrays.size === 0) {
      const problem =
        'this archive has no NumPy arrays. Unpack it; or, for a spreadsheet, save it as xlsx or CSV.';
      throw badFile(file, problem);
    }
    const isSparse = ['format', 'shape', 'data'].every((name) => arrays.has(name));
    const matrix = isSparse ? undefined : await chooseMatrix(arrays, file, job);
    const features =
      matrix === undefined
        ? { X: await readSparse(arrays, file, job) }
        : await readNpy(arrayNamed(arrays, matrix, file), job);
    const contents = {
      ...features,
      ...(await readGroups(arrays, features.X.rows, job)),
      ...(await readWeights(arrays, file, job)),
    };
    const name = chooseLabelArray([...arrays.keys()], matrix, job);
    if (name === undefined) return contents;
    const labels = await readNpyLabels(arrayNamed(arrays, name, file), job);
    requireLabelCount(labels.count, features.X.rows, file);
    return labels.addTo(contents);
  });
}
