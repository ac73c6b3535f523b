import * as is from '../../core/checks.js';
import { argumentError, shapeMismatch, tooLarge } from '../../core/errors.js';
import type { Labels } from '../../core/labels.js';
import { maxDimension } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { filePath } from '../../files/file-errors.js';
import { type FileMatrix, openMatrix } from '../../files/open-matrix.js';
import { readFitOptions } from '../../methods/accumulator/fit.js';
import { fitRfda } from '../../methods/rfda/fit.js';
import type { RfdaModel } from '../../methods/rfda/model.js';
import { readRfdaOptions, rfdaChecks, type RfdaOptions } from '../../methods/rfda/options.js';
import { Cluster, type ClusterUse } from './cluster.js';
import { ShardedMatrix } from './column-shards.js';
import { queueChecks, type QueueOptions, reachServer } from './redis.js';
import { Root } from './root.js';
import { fitRowShards } from './row-shards.js';

/** The options of `fitSharded`: those of `fitRfda`, and where the workers are. */
export interface ShardedOptions extends QueueOptions, Omit<RfdaOptions, 'weights'> {
  /** The workers' root, as this machine sees it. */
  root: string;
  /**
   * What each file holds some of. Default `'columns'`. `'rows'` takes one pass and at most 8,192
   * columns, and refuses `lambda: 'cv'`, `classifier: 'knn'`, sketches and the iterative solvers.
   */
  by?: 'columns' | 'rows';
}

// The size that all shards share, and the one that they add up in.
const splits = {
  columns: { shared: 'rows', divided: 'cols', other: 'rows' },
  rows: { shared: 'cols', divided: 'rows', other: 'columns' },
} as const;

async function openShards(
  paths: unknown,
  root: Root,
  by: keyof typeof splits,
): Promise<FileMatrix[]> {
  const shards: FileMatrix[] = [];
  for (const path of is.listOf(filePath)(paths, 'paths'))
    shards.push(await openMatrix(await root.locate(path)));
  if (shards.length === 0) throw argumentError('paths', 'at least one NPY file', paths);
  const [{ shared, divided, other }, [first]] = [splits[by], shards];
  const odd = shards.find((shard) => shard[shared] !== first[shared]);
  if (odd) {
    throw shapeMismatch(
      `${odd.path} has ${odd[shared]} ${other}, and ${first.path} has ${first[shared]}. Each shard must hold some ${by} of all the ${other}. If they are split the other way, pass by: '${other}'.`,
    );
  }
  if (shards.reduce((sum, shard) => sum + shard[divided], 0) <= maxDimension) return shards;
  throw tooLarge(`The shards have more than ${maxDimension} ${by} together. Use fewer.`);
}

/**
 * Fits one RFDA model to data that is split by columns or by rows, with the passes run by workers.
 *
 * @param paths - NPY files below the root, in the order of their columns, or of their rows.
 * @param y - n labels, for the rows of all files.
 * @example
 * const connection = 'redis://queue:6379';
 * const model = await fitSharded(['left.npy', 'right.npy'], y, { connection, root: '/mnt/shared' });
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `BAD_FILE` for a bad shard; `QUEUE_UNAVAILABLE` without Redis.
 */
export async function fitSharded(
  paths: readonly string[],
  y: Labels,
  options: ShardedOptions,
): Promise<RfdaModel> {
  const checks = { ...rfdaChecks, ...queueChecks, root: filePath, by: is.oneOf('columns', 'rows') };
  const { by = 'columns', ...checked } = readOptions(options, checks);
  const root = await Root.open(checked.root);
  const fitOptions = Object.fromEntries(
    Object.entries(options).filter(([name]) => name in rfdaChecks),
  );
  readRfdaOptions(fitOptions);
  const shards = await openShards(paths, root, by);
  const withCluster: ClusterUse = async (use) =>
    Cluster.during(await reachServer(checked), root, use);
  return by === 'rows'
    ? fitRowShards(shards, y, readFitOptions(fitOptions), withCluster)
    : withCluster((cluster) => fitRfda(new ShardedMatrix(shards, cluster), y, fitOptions));
}
