// 10x Genomics' counts in HDF5. Cell Ranger 2 writes a group for each genome, and later ones write one group.
import { posix } from 'node:path';
import { describe } from '../../core/errors.js';
import type { SparseMatrix } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { badFile, option } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import { chooseFeatures } from './chosen-features.js';
import { type FeatureList, withFeatureList } from './feature-list.js';
import type { Hdf5File } from './hdf5-file.js';
import type { Hdf5Node } from './hdf5-messages.js';

const mostGenomes = 16;

export async function findCountGroups(file: Hdf5File, root: Hdf5Node): Promise<Hdf5Node[]> {
  const groups: Hdf5Node[] = [];
  for (const name of root.members?.slice(0, mostGenomes) ?? []) {
    const node = await file.member(root, name);
    if (['barcodes', 'indptr', 'shape'].every((part) => node.members?.includes(part)))
      groups.push(node);
  }
  return groups;
}

function chooseGenome(file: Hdf5File, groups: Hdf5Node[], { options }: ReadJob): Hdf5Node {
  const names = groups.map(({ path }) => posix.basename(path));
  const place = groups.length === 1 ? 0 : names.indexOf(options.array ?? '');
  if (place >= 0) return groups[place];
  const unknown = options.array === undefined ? '' : `, and no ${describe(options.array)}`;
  throw badFile(
    file.name,
    `it has counts for the genomes ${listNames(names)}${unknown}. Name one with ${option('array')}.`,
  );
}

async function readFeatures(file: Hdf5File, group: Hdf5Node, count: number): Promise<FeatureList> {
  const features = await file.optional(group, 'features');
  const list = async (name: string): Promise<string[]> =>
    file.texts(await file.member(features ?? group, name), count);
  if (!features) return { ids: await list('genes'), symbols: await list('gene_names') };
  return { ids: await list('id'), symbols: await list('name'), kinds: await list('feature_type') };
}

/** Cell Ranger lists a cell's genes from the last to the first. */
function* turnFallingRows({ rows, data, indices, indptr }: SparseMatrix): Steps {
  yield* eachIndex(rows, 16 + data.length / (rows + 1), (i) => {
    const [begin, end] = [indptr[i], indptr[i + 1]];
    if (!(indices[begin] > indices[end - 1])) return;
    indices.subarray(begin, end).reverse();
    data.subarray(begin, end).reverse();
  });
}

export async function readCellRanger(
  file: Hdf5File,
  groups: Hdf5Node[],
  job: ReadJob,
): Promise<Contents> {
  const { options, backend } = job;
  const unfit = (['label', 'id'] as const).find((name) => options[name]);
  if (unfit)
    throw badFile(
      file.name,
      `it holds only counts, so there is no column for ${option(unfit)}. Pass a table of barcodes and labels as ${option('labels')}.`,
    );
  const group = chooseGenome(file, groups, job);
  const [genes, cells] = await file.numbers(await file.member(group, 'shape'));
  // Doubles, as from the same counts in a folder.
  const X = await file.sparse(group, [cells, genes], Float64Array);
  await backend.perform(turnFallingRows(X));
  const ids = await file.texts(await file.member(group, 'barcodes'), cells);
  const kind = options.array === posix.basename(group.path) ? undefined : options.array;
  const features = await readFeatures(file, group, genes);
  const named = await backend.perform(withFeatureList({ X, ids }, features, kind, file.name, job));
  return backend.perform(chooseFeatures(named, file.name, job));
}
