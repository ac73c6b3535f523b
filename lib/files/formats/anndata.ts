// AnnData's h5ad: a matrix with a cell a row, a table of the cells, and one of the genes.
import { describe } from '../../core/errors.js';
import type { FloatData } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { badFile, option } from '../file-errors.js';
import { findColumn } from '../layout/choose-columns.js';
import { groupIds, withLabels } from '../layout/label-values.js';
import { weightsIn } from '../layout/weight-values.js';
import { type Contents, type ReadJob, wantsOwnLabels } from '../read-job.js';
import { transposeSparse } from '../rearrange.js';
import { Frame } from './anndata-frame.js';
import { guessLabelColumn } from './anndata-label.js';
import { chooseFeatures, type Held } from './chosen-features.js';
import type { Hdf5File } from './hdf5-file.js';
import type { Hdf5Node } from './hdf5-messages.js';

/** A matrix with a row for each cell. */
interface Choice {
  /** As the option `array` gives it. */
  name: string;
  path: string;
  /** The table of its columns. An embedding has none. */
  genes?: string;
}

/** The columns in which Scanpy and CELLxGENE keep whichever of a gene's names is not its index. */
const aliasName =
  /^(?:gene[ _.]?(?:ids?|symbols?|names?)|feature[ _.]?(?:name|id)|symbol|ensembl(?:[ _.]?ids?)?)$/i;

async function listMatrices(file: Hdf5File, root: Hdf5Node): Promise<Choice[]> {
  const has = (name: string): boolean => root.members?.includes(name) ?? false;
  const within = async (group: string, genes?: string): Promise<Choice[]> =>
    ((await file.optional(root, group))?.members ?? []).map((name) => ({
      name,
      path: `${group}/${name}`,
      genes,
    }));
  const hasRaw = (await file.optional(root, 'raw'))?.members?.includes('X');
  return [
    ...(has('X') ? [{ name: 'X', path: 'X', genes: 'var' }] : []),
    ...(hasRaw ? [{ name: 'raw', path: 'raw/X', genes: 'raw/var' }] : []),
    ...(has('raw.X') ? [{ name: 'raw', path: 'raw.X', genes: 'raw.var' }] : []),
    ...(await within('layers', 'var')),
    ...(await within('obsm')),
  ];
}

async function chooseMatrix(
  file: Hdf5File,
  root: Hdf5Node,
  { options, notes }: ReadJob,
): Promise<Choice> {
  const all = await listMatrices(file, root);
  const wanted = options.array ?? 'X';
  const chosen = all.find(({ path }) => path === wanted) ?? all.find(({ name }) => name === wanted);
  const others = all.filter((each) => each !== chosen).map(({ name }) => name);
  if (!chosen) {
    const remedy =
      others.length > 0
        ? `Name one of ${listNames(others)} with ${option('array')}.`
        : 'Save it with its X.';
    throw badFile(file.name, `there is no matrix ${describe(wanted)}. ${remedy}`);
  }
  if (options.array === undefined && others.length > 0)
    notes.push(`The features are X. For ${listNames(others)}, pass ${option('array')}.`);
  return chosen;
}

async function readMatrix(
  file: Hdf5File,
  node: Hdf5Node,
  { backend }: ReadJob,
): Promise<FloatData> {
  if (!node.members) return file.dense(node);
  // The names with h5sparse are from before 0.7.
  const { attributes } = node;
  const encoding = String(attributes['encoding-type'] ?? attributes.h5sparse_format);
  const shape = [attributes.shape ?? attributes.h5sparse_shape].flat();
  if (encoding.startsWith('csr')) return file.sparse(node, shape);
  if (encoding.startsWith('csc'))
    return backend.perform(transposeSparse(await file.sparse(node, shape.toReversed())));
  throw badFile(
    file.name,
    `${describe(node.path)} is no matrix. Name another with ${option('array')}.`,
  );
}

async function readGenes(file: Hdf5File, root: Hdf5Node, job: ReadJob): Promise<Held> {
  const { path, genes } = await chooseMatrix(file, root, job);
  const X = await readMatrix(file, await file.nodeAt(path), job);
  if (genes === undefined) return { X };
  const frame = new Frame(file, await file.nodeAt(genes), X.cols, job);
  const alias = frame.names.find((name) => aliasName.test(name) && name !== frame.indexName);
  return {
    X,
    featureNames: await frame.filled(frame.indexName),
    featureAliases: alias === undefined ? undefined : await frame.filled(alias),
  };
}

export async function readAnnData(file: Hdf5File, root: Hdf5Node, job: ReadJob): Promise<Contents> {
  const { options, backend, notes } = job;
  const genes = await backend.perform(
    chooseFeatures(await readGenes(file, root, job), file.name, job),
  );
  const obs = new Frame(file, await file.member(root, 'obs'), genes.X.rows, job);
  const names = [...obs.names, ...(obs.names.includes(obs.indexName) ? [] : [obs.indexName])];
  const columns = { file: `${file.name} (obs)`, names, width: names.length };
  const [givenLabel, id, groups, weights] = (['label', 'id', 'groups', 'weights'] as const).map(
    (role) => {
      const wanted = options[role];
      return wanted ? names[findColumn(wanted, role, columns, notes)] : undefined;
    },
  );
  const free = obs.names.filter((name) => ![id, groups, weights].includes(name));
  const label = wantsOwnLabels(job)
    ? (givenLabel ?? (await guessLabelColumn(obs, free, job)))
    : undefined;
  const whereIs = (name: string): string => `${file.name}, column ${describe(name)} of obs`;
  const contents = {
    ...genes,
    ids: options.id === false ? undefined : await obs.filled(id ?? obs.indexName),
    groups:
      groups === undefined
        ? undefined
        : await backend.perform(groupIds(await obs.cells(groups), job, true)),
    weights:
      weights === undefined
        ? undefined
        : await backend.perform(weightsIn(await obs.cells(weights), whereIs(weights), job)),
    layout: { labelName: label },
  };
  if (label === undefined) return contents;
  return backend.perform(withLabels(contents, await obs.cells(label), whereIs(label), job));
}
