// From an affinity graph to clusters.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { scaleSparse } from '../../backend/kernels/sparse-layout.js';
import { eachSparseRow } from '../../backend/kernels/sparse-rows.js';
import type { OwnSparse } from '../../backend/sparse-algebra.js';
import { type Matrix, zeros } from '../../core/matrix.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { leadingEigenvectors } from './eigenvectors.js';
import { kMeans } from './k-means.js';
import { normalizeRows } from './points.js';

// The points that stand for all the pieces of a graph when those are compared.
const sampleBudget = 1500;

class Groups {
  readonly #parent: Int32Array;

  constructor(size: number) {
    this.#parent = Int32Array.from({ length: size }, (_, i) => i);
  }

  find(i: number): number {
    while (this.#parent[i] !== i) i = this.#parent[i] = this.#parent[this.#parent[i]];
    return i;
  }

  join(a: number, b: number): void {
    this.#parent[this.find(a)] = this.find(b);
  }
}

function* piecesOf(graph: OwnSparse): Steps<number[][]> {
  const groups = new Groups(graph.rows);
  yield* eachSparseRow(graph, 8, (i, from, to) => {
    for (let at = from; at < to; at++) groups.join(i, graph.indices[at]);
  });
  const pieces = new Map<number, number[]>();
  yield* eachIndex(
    graph.rows,
    32,
    (i) => pieces.get(groups.find(i))?.push(i) ?? pieces.set(groups.find(i), [i]),
  );
  return [...pieces.values()];
}

/**
 * A graph in more pieces than there are clusters says nothing of which belong together. So those
 * whose points spread most alike are joined: by the cosine between their scatter matrices.
 */
async function joinPieces(
  backend: Backend,
  points: Matrix,
  pieces: number[][],
  clusters: number,
): Promise<Int32Array> {
  const m = pieces.length;
  const each = Math.min(64, Math.floor(sampleBudget / m));
  const samples = pieces.map((rows) =>
    rows.filter((_, k) => k % Math.ceil(rows.length / each) === 0),
  );
  const owners = samples.flatMap((rows, piece) => rows.map(() => piece));
  const chosen = await backend.perform(copyRows(points, samples.flat()));
  const cosines = await multiply(backend, chosen, chosen, { transposeB: true });
  const overlap = zeros(m, m).data;
  await backend.forEach(owners.length, 4 * owners.length, (i) => {
    owners.forEach(
      (owner, j) => (overlap[owners[i] * m + owner] += cosines.data[i * owners.length + j] ** 2),
    );
  });
  // Single linkage, by way of Prim's tree of the strongest links.
  const likeness = (a: number, b: number): number =>
    overlap[a * m + b] / Math.sqrt(overlap[a * m + a] * overlap[b * m + b]);
  const outside = pieces
    .slice(1)
    .map((_, k) => ({ piece: k + 1, to: 0, strength: likeness(k + 1, 0) }));
  const tree: typeof outside = [];
  await backend.forEach(m - 1, 16 * m, () => {
    const [next] = outside.splice(
      outside.indexOf(outside.reduce((a, b) => (b.strength > a.strength ? b : a))),
      1,
    );
    tree.push(next);
    for (const link of outside) {
      const strength = likeness(link.piece, next.piece);
      if (strength > link.strength) Object.assign(link, { to: next.piece, strength });
    }
  });
  const groups = new Groups(m);
  for (const { piece, to } of tree.sort((a, b) => b.strength - a.strength).slice(0, m - clusters))
    groups.join(piece, to);
  const labels = new Int32Array(points.rows);
  pieces.forEach((rows, piece) => {
    for (const i of rows) labels[i] = groups.find(piece);
  });
  return labels;
}

/** Normalised spectral clustering (Ng, Jordan and Weiss). The labels are any distinct numbers. */
export async function clusterGraph(
  backend: Backend,
  graph: OwnSparse,
  points: Matrix,
  clusters: number,
  seed: number,
): Promise<{ labels: Int32Array; converged: boolean }> {
  backend.progress.enter('embedding', 0.6);
  const pieces = await backend.perform(piecesOf(graph));
  // A point without links is a piece, but must not take a cluster from those that have some.
  const linked = pieces.filter((rows) => rows.length > 1).length;
  const inPieces = linked >= clusters || pieces.length > graph.rows / 2;
  if (inPieces && pieces.length >= clusters && pieces.length <= sampleBudget) {
    return { labels: await joinPieces(backend, points, pieces, clusters), converged: true };
  }
  const roots = new Float64Array(graph.rows);
  await backend.perform(
    eachSparseRow(graph, 2, (i, from, to) => {
      if (to > from)
        roots[i] = graph.data.subarray(from, to).reduce((sum, weight) => sum + weight) ** -0.5;
    }),
  );
  const normalized = { ...graph, data: graph.data.slice() };
  await backend.run(scaleSparse, { x: normalized, rowFactors: roots, columnFactors: roots });
  const { vectors, converged } = await leadingEigenvectors(backend, normalized, clusters, seed);
  backend.progress.enter('clustering', 1);
  return {
    labels: await kMeans(
      backend,
      await backend.perform(normalizeRows(vectors, 1e-9)),
      clusters,
      seed,
    ),
    converged,
  };
}
