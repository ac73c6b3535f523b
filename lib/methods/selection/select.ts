import { type Backend, withBackend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { requireMemory } from '../../backend/memory.js';
import { transposeSparse } from '../../backend/sparse-algebra.js';
import { argumentError, invalidArgument } from '../../core/errors.js';
import type { Labels } from '../../core/labels.js';
import { type Data, isSparse, type MatrixLike } from '../../core/matrix.js';
import { atOnce } from '../../core/steps.js';
import { finiteNumbers, numbersWithGaps, type RowForms } from '../../data/row-forms.js';
import {
  type Examples,
  oneLabel,
  type TargetForm,
  type TrainingSet,
} from '../../data/training-set.js';
import { withGapsFilled } from '../../features/passes.js';
import { applySketchLeft } from '../../sketch/sketch.js';
import { readExamples } from '../method.js';
import { type ClassCodes, marginOf, solveSvm, type SvmSolution } from '../svm/solver.js';
import { takeColumns, unweighted, usedColumns, type WeightedSample } from './columns.js';
import { byDiscriminant } from './discriminant.js';
import { enclosingRadius } from './enclosing-ball.js';
import type { Span } from './methods.js';
import { atRandom, byBss, byElimination, byLeverage, byOneNorm, byPivoting } from './methods.js';
import { notesOn } from './notes.js';
import { readSelectionOptions, type SelectionOptions, type SelectionSettings } from './options.js';
import { distortionOf, rowSpaceOf } from './row-space.js';
import { FeatureSelection, needsLabels } from './selection.js';

/** Trains the SVMs of one selection, and remembers whether any fell short. */
class Trainer {
  converged = true;
  readonly #backend: Backend;
  readonly #settings: SelectionSettings;

  constructor(backend: Backend, settings: SelectionSettings) {
    this.#backend = backend;
    this.#settings = settings;
  }

  async train(x: Data, labels: ClassCodes): Promise<SvmSolution> {
    const solution = await solveSvm(this.#backend, x, labels, this.#settings);
    this.converged &&= solution.converged;
    return solution;
  }
}

/** X without its empty columns, and with repeated sparse entries added up. */
async function compacted(backend: Backend, given: Data): Promise<{ x: Data; used: Int32Array }> {
  // Sparse data may claim far more columns than it stores entries.
  const bytes = 12 * given.cols + (isSparse(given) ? 24 * given.data.length : 0);
  requireMemory(bytes, `Indexing ${given.cols} columns`, 'Use fewer columns');
  const x = isSparse(given)
    ? await transposeSparse(backend, await transposeSparse(backend, given))
    : given;
  const used = await backend.perform(usedColumns(x));
  if (used.length === 0) {
    throw invalidArgument(
      'X holds only zeros, so there is nothing to select. Check that it holds the features.',
    );
  }
  if (used.length === x.cols) return { x, used };
  return { x: await takeColumns(backend, x, unweighted(used)), used };
}

/** Algorithm 2 first mixes the rows down to `rank` of them. */
async function spanOf(backend: Backend, rows: Data, settings: SelectionSettings): Promise<Span> {
  const { count, seed, rank: size = Infinity } = settings;
  const spec = { kind: 'gaussian', dimension: rows.rows, size, seed, draw: 0 } as const;
  const mixed = size < rows.rows ? await applySketchLeft(backend, spec, rows) : rows;
  return { backend, count, seed, rows, basis: await rowSpaceOf(backend, mixed) };
}

export async function selectIn(
  backend: Backend,
  { X: given, y: labels, featureNames, groups }: TrainingSet<Data, ClassCodes | null>,
  settings: SelectionSettings,
): Promise<FeatureSelection> {
  const { progress } = backend;
  const { method, count } = settings;
  const trainer = new Trainer(backend, settings);
  const { x: whole, filled } = await withGapsFilled(backend, given);
  const { x, used } = await compacted(backend, whole);
  const before = labels && (await progress.within(0.1, () => trainer.train(x, labels)));
  const rows = before ? await backend.perform(copyRows(x, before.supportVectors)) : x;
  const span = await progress.within(0.3, () => spanOf(backend, rows, settings));

  const choose = async (): Promise<WeightedSample> => {
    if (method === 'leverage') return byLeverage(span);
    if (method === 'random') return atRandom(span);
    if (method === 'rrqr') return byPivoting(span);
    if (!labels || !needsLabels(method)) return byBss(span);
    const train = (rest: Data): Promise<SvmSolution> => trainer.train(rest, labels);
    const problem = { backend, count, x, labels, settings, train };
    if (method === 'rfe') return byElimination(problem);
    if (method === 'lpsvm') return byOneNorm(problem);
    // The classifier fills gaps in its own way, which suits each of its scalings.
    const unfilled = filled > 0 ? await takeColumns(backend, given, unweighted(used)) : x;
    return byDiscriminant({ ...problem, x: unfilled }, groups);
  };
  const sample = await progress.within(0.85, choose);

  progress.enter('certifying', 0.9);
  const reduced = await takeColumns(backend, rows, sample);
  const codes = before?.supportVectors.map((i) => labels?.codes[i] ?? 0);
  const after =
    labels &&
    codes &&
    (await progress.within(0.95, () => trainer.train(reduced, { ...labels, codes })));
  progress.enter('certifying', 1);
  const figures = {
    backend: backend.name,
    method,
    supervised: labels !== null,
    requested: count,
    count: sample.indices.length,
    rows: rows.rows,
    rank: span.basis.cols,
    distortion: await distortionOf(backend, span.basis, sample),
    marginBefore: before && (await backend.perform(marginOf(before.weights))),
    marginAfter: after ? await backend.perform(marginOf(after.weights)) : null,
    radiusBefore: await enclosingRadius(backend, rows),
    radiusAfter: await enclosingRadius(backend, reduced),
    converged: trainer.converged,
    ...(filled > 0 && { filled }),
  };
  const notes = notesOn(figures, settings.rank);
  const report = { ...figures, notes, seconds: backend.usage.seconds };
  const indices = sample.indices.map((k) => used[k]);
  const state = { indices, weights: sample.weights, cols: given.cols, featureNames, report };
  return new FeatureSelection(state, settings.backend);
}

/**
 * Chooses and weights features so that a linear SVM keeps its margin, and measures how well it did.
 *
 * @param X - n×d, a sample a row; dense or sparse. For `'discriminant'`, NaN is a gap. Float arrays are borrowed, and never changed.
 * @param y - n labels, to select on the support vectors; or null, to select on all rows.
 * @example
 * const selection = await selectFeatures(X, y, { count: 300 });
 * const fewer = await selection.transform(X);
 * @throws `INVALID_ARGUMENT`, `SHAPE_MISMATCH` or `NOT_FINITE` for bad data or options;
 * `TOO_LARGE` beyond the memory limit; `NOT_CONVERGED` if its SVM fails.
 */
export async function selectFeatures(
  X: MatrixLike,
  y: Labels | null | undefined,
  options: SelectionOptions,
): Promise<FeatureSelection> {
  const settings = readSelectionOptions(options);
  const rows = settings.method === 'discriminant' ? numbersWithGaps : finiteNumbers;
  return selectAmong({ X, y }, rows, settings);
}

/** `selectFeatures` for checked options. `rows` decides whether gaps are filled or refused. */
export async function selectAmong(
  examples: Examples,
  rows: RowForms<Data>,
  settings: SelectionSettings,
): Promise<FeatureSelection> {
  const { y } = examples;
  if (y === null && needsLabels(settings.method)) {
    const remedy = 'Give labels, or choose another method.';
    throw argumentError('y', `an array of labels for the method '${settings.method}'`, y, remedy);
  }
  return withBackend(settings, async (backend) => {
    const targets: TargetForm<ClassCodes | null> =
      y === null ? { read: () => atOnce(null) } : oneLabel;
    const set = await readExamples(backend, { rows, targets }, examples, settings);
    return selectIn(backend, set, settings);
  });
}
