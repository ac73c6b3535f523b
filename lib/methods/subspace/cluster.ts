import { type Backend, callChecks, type CallOptions, withBackend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import type { EngineName } from '../../backend/engine.js';
import { readFiniteMatrix } from '../../backend/inspect.js';
import * as is from '../../core/checks.js';
import { argumentError, tooLarge } from '../../core/errors.js';
import { requireNotEmpty } from '../../core/input.js';
import type { Data, Matrix, MatrixLike, SparseMatrix } from '../../core/matrix.js';
import { type Checked, readOptions } from '../../core/options.js';
import { applySketch } from '../../sketch/sketch.js';
import type { SketchOptions } from '../../sketch/spec.js';
import { checkCompression, compressionFor } from './compression.js';
import { firstOnLine, nearness } from './distinct.js';
import { refuseDominantColumn } from './dominant-column.js';
import { type Links, symmetricAffinity } from './links.js';
import { pursuitLinks } from './omp.js';
import { compactUnitRows, removeLeading, unitRows } from './points.js';
import { clusterGraph } from './spectral.js';
import { lassoLinks, maxLassoRows } from './ssc.js';
import { thresholdingLinks } from './tsc.js';

/** The options of `clusterSubspaces`. */
export interface ClusterOptions extends CallOptions {
  /** How many subspaces to look for. */
  clusters: number;
  /** How each row is linked to others. Default `'omp'`. `'ssc'` takes at most 4,000 rows. */
  method?: 'omp' | 'ssc' | 'tsc';
  /** Compress the rows first. Its default size is 2,000. */
  sketch?: SketchOptions;
  /** The links of each row. Default: 5 for `'omp'`, and 4 for `'tsc'`. */
  neighbors?: number;
  /** For `'ssc'`: above 1, and the larger, the closer the fit and the more links. Default 20. */
  alpha?: number;
  /** For `'ssc'`: allow a few large errors in each row, such as shadows. Default false. */
  outliers?: boolean;
  /** Leading singular directions to drop first. Default 0. */
  removeComponents?: number;
  /** Default 0. */
  seed?: number;
}

/** What `clusterSubspaces` found. */
export interface Clustering {
  /** A cluster for each of the n rows, numbered from 0 in the order of first appearance. */
  labels: Int32Array;
  /** The symmetric n×n graph that was clustered. */
  affinity: SparseMatrix<Float64Array>;
  report: {
    backend: EngineName;
    /** False if the graph's eigenvectors stopped short of their tolerance. */
    converged: boolean;
    seconds: number;
  };
}

const clusterChecks = {
  ...callChecks,
  clusters: is.positiveInteger,
  method: is.oneOf('omp', 'ssc', 'tsc'),
  sketch: checkCompression,
  neighbors: is.positiveInteger,
  alpha: is.numberWhere('a number above 1', (value) => value > 1),
  outliers: is.trueOrFalse,
  removeComponents: is.integerBetween(0),
  seed: is.seedNumber,
};

type Settings = Checked<typeof clusterChecks> & { clusters: number };

export function readClusterOptions(options: unknown): Settings {
  const given = readOptions(options, clusterChecks);
  const { method = 'omp' } = given;
  const forLasso = (['outliers', 'alpha'] as const).find((name) => given[name]);
  if (forLasso && method !== 'ssc') throw argumentError('method', `'ssc' with ${forLasso}`, method);
  if (given.neighbors && method === 'ssc')
    throw argumentError('method', "'omp' or 'tsc' with neighbors", method);
  return { ...given, clusters: is.positiveInteger(given.clusters, 'clusters') };
}

async function preparePoints(backend: Backend, x: Data, settings: Settings): Promise<Matrix> {
  const { sketch, outliers, removeComponents = 0, seed = 0 } = settings;
  const compressed = sketch
    ? await applySketch(backend, compressionFor(sketch, x.cols, seed), { x })
    : x;
  is.integerBetween(0, Math.min(compressed.rows, compressed.cols) - 1)(
    removeComponents,
    'removeComponents',
  );
  // Sparse errors need the real columns. Everything else needs only inner products.
  const points = await (outliers
    ? backend.perform(unitRows(compressed))
    : compactUnitRows(backend, compressed));
  return removeLeading(backend, points, removeComponents);
}

function linkPoints(
  backend: Backend,
  points: Matrix,
  { method, neighbors, alpha = 20, outliers = false }: Settings,
): Promise<Links> {
  if (method === 'ssc') return lassoLinks(backend, points, { alpha, outliers });
  if (method === 'tsc') return thresholdingLinks(backend, points, neighbors ?? 4);
  return pursuitLinks(backend, points, neighbors ?? 5);
}

async function clusterDistinct(
  backend: Backend,
  points: Matrix,
  settings: Settings,
): Promise<{ links: Links; labels: Int32Array; converged: boolean }> {
  const { clusters, seed = 0 } = settings;
  const { progress } = backend;
  if (points.rows <= clusters) {
    const labels = Int32Array.from({ length: points.rows }, (_, i) => i);
    return { links: Array.from(labels, () => []), labels, converged: true };
  }
  const links = await progress.within(0.7, () => linkPoints(backend, points, settings));
  const graph = await symmetricAffinity(backend, links);
  return {
    links,
    ...(await progress.within(1, () => clusterGraph(backend, graph, points, clusters, seed))),
  };
}

/**
 * Groups the rows of X (n×d) by the linear subspaces that they lie near. A repeated row, or a
 * multiple of one, goes with it. A zero row lies in every subspace, and is put in cluster 0.
 */
export async function clusterSubspaces(
  X: MatrixLike,
  options: ClusterOptions,
): Promise<Clustering> {
  const settings = readClusterOptions(options);
  return withBackend(settings, async (backend) => {
    backend.progress.enter('preparing', 0.2);
    const x = await backend.perform(readFiniteMatrix(X, 'X'));
    requireNotEmpty(x, 'X');
    if (settings.clusters > x.rows)
      throw argumentError('clusters', `at most the ${x.rows} rows of X`, settings.clusters);
    if (settings.method === 'ssc' && x.rows > maxLassoRows) {
      throw tooLarge(
        `SSC takes at most ${maxLassoRows} rows, and X has ${x.rows}. Use method: 'omp' or 'tsc'.`,
      );
    }
    if (settings.clusters > 1) await backend.perform(refuseDominantColumn(x, nearness / 2));
    const all = await preparePoints(backend, x, settings);
    const first = await backend.perform(firstOnLine(all));
    const kept = [...first.keys()].filter((i) => first[i] === i);
    const points = kept.length === all.rows ? all : await backend.perform(copyRows(all, kept));
    const { links, labels, converged } = await clusterDistinct(backend, points, settings);

    const placeOf = new Map(kept.map((row, place) => [row, place]));
    const numbers = new Map([...new Set(labels)].map((label, number) => [label, number]));
    const allLinks = Array.from(first, (leader, i) => {
      if (leader !== i) return leader < 0 ? [] : [{ to: leader, weight: 1 }];
      return links[placeOf.get(i) ?? 0].map(({ to, weight }) => ({ to: kept[to], weight }));
    });
    return {
      labels: first.map((leader) =>
        leader < 0 ? 0 : (numbers.get(labels[placeOf.get(leader) ?? 0]) ?? 0),
      ),
      affinity: await symmetricAffinity(backend, allLinks),
      report: { ...backend.usage, converged },
    };
  });
}
