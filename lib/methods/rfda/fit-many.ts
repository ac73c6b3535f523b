import { withBackend } from '../../backend/backend.js';
import { fitsInMemory, requireMemory } from '../../backend/memory.js';
import { argumentError, FisherSketchError, tolerate } from '../../core/errors.js';
import { trainingLabels } from '../../core/encode-labels.js';
import type { EncodedLabels, Labels } from '../../core/labels.js';
import type { MatrixLike } from '../../core/matrix.js';
import { openOperator, readInputMatrix } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { rowReaderOf } from '../../ridge/class-scatter.js';
import type { RidgePath } from '../../ridge/path.js';
import { meetsTolerance } from '../../solve/problem.js';
import { type RidgeResult, solveRidge } from '../../solve/ridge.js';
import { sharedPath } from '../../solve/shared-path.js';
import { jointTargets, sidesOf, splitSolution } from './contrasts.js';
import { fitOperator } from './fit.js';
import { chooseLambda, foreseeLambda } from './lambda.js';
import { RfdaModel, type RfdaState } from './model.js';
import type { RfdaOptions, RfdaSettings, TrainingSettings } from './options.js';
import { readRfdaOptions } from './options.js';
import { requireSuitable, stateOf, train, withDiscriminant } from './train.js';

// Wider pieces would save no time, since their products run at full speed long before.
const mostSides = 256;
// On tall data, a pass of class sums costs about as much as solving for this many targets.
const sidesPerClassSums = 8;
// The blocks of n rows that the costliest solver keeps for a piece, and those of d rows.
const [rowBlocks, columnBlocks] = [16, 3];

/** Runs a check of one set, whose failure then says which. */
async function forSet<Result>(index: number, check: () => Promise<Result>): Promise<Result> {
  try {
    return await check();
  } catch (cause) {
    if (!(cause instanceof FisherSketchError)) throw cause;
    throw new FisherSketchError(cause.code, `With labelSets[${index}] as y: ${cause.message}`);
  }
}

/** Consecutive sets that are solved together, as many as fit in memory. */
function nextPiece(operator: DataOperator, sets: readonly EncodedLabels[]): EncodedLabels[] {
  const { rows, cols } = operator;
  const hasClassSums = rowReaderOf(operator) !== undefined;
  const bytesPerSide = 8 * (rowBlocks * rows + columnBlocks * cols);
  let widest = mostSides;
  // Halving keeps the pieces, and so the bits, the same while free memory drifts.
  while (widest > 1 && !fitsInMemory(2 * widest * bytesPerSide)) widest /= 2;
  const piece: EncodedLabels[] = [];
  for (const set of sets) {
    if (sidesOf([...piece, set]) > widest) break;
    if (hasClassSums && sidesOf([set]) > sidesPerClassSums) break;
    piece.push(set);
  }
  return piece.length > 0 ? piece : [sets[0]];
}

async function solveJointly(
  operator: DataOperator,
  sets: readonly EncodedLabels[],
  settings: TrainingSettings,
): Promise<RidgeResult | undefined> {
  const targets = await operator.backend.perform(jointTargets(sets));
  return solveRidge(operator, targets, {
    ...settings,
    sketch: undefined,
    // This meets the tolerance for every set whose G is a quarter of the usual size or more.
    tolerance: settings.tolerance / (4 * Math.sqrt(sets.length)),
    expectedLambda: await foreseeLambda(operator, settings),
    lambda: (statistics) => chooseLambda(operator, targets, statistics, settings),
  }).catch(tolerate('NOT_CONVERGED', 'TOO_LARGE'));
}

/** A set for which the joint solution is not accurate enough is fitted alone. */
async function fitTogether(
  operator: DataOperator,
  sets: readonly EncodedLabels[],
  settings: TrainingSettings,
): Promise<RfdaState[]> {
  const { backend } = operator;
  const joint = await backend.progress.within(0.8, () => solveJointly(operator, sets, settings));
  backend.progress.enter('classifier', 1);
  const results = joint && splitSolution(backend, joint, sets);
  const states: RfdaState[] = [];
  for (const labels of sets) {
    const result = await backend.progress.quietly(async () => results?.next());
    if (result?.done === false && meetsTolerance(lastEstimate(result.value), settings)) {
      const solved = await withDiscriminant(result.value, labels, settings);
      states.push(await stateOf(operator, solved, labels, settings));
    } else {
      states.push(await train(operator, labels, settings));
    }
  }
  return states;
}

function lastEstimate({ report }: RidgeResult): number {
  return report.errorEstimates.at(-1) ?? Infinity;
}

async function readEachLabelling(
  operator: DataOperator,
  labelSets: unknown,
  settings: RfdaSettings,
): Promise<EncodedLabels[]> {
  const { backend, rows, cols } = operator;
  if (!Array.isArray(labelSets))
    throw argumentError('labelSets', 'an array, each of whose items labels every row', labelSets);
  const sets: EncodedLabels[] = [];
  for (const [index, y] of (labelSets as unknown[]).entries()) {
    await forSet(index, async () => {
      sets.push(await backend.perform(trainingLabels(y, rows)));
      requireSuitable(operator, sets[index], settings);
    });
  }
  const classes = sidesOf(sets) + sets.length;
  requireMemory(
    8 * (cols * (classes + sets.length) + (settings.classifier === 'knn' ? rows * classes : 0)),
    `Keeping ${sets.length} models of ${cols} columns`,
    'Pass fewer label sets at a time',
  );
  return sets;
}

/**
 * Trains one RFDA model for each set of labels of the same rows. Each equals what `fitRfda` gives,
 * to the tolerance, but all share one Gram matrix and the passes over X.
 *
 * @param X - n×d, as for `fitRfda`.
 * @param labelSets - Lists of n labels. Their classes may differ.
 * @param options - They apply to every model.
 * @example
 * const [bySex, byStage] = await fitRfdaMany(X, [sexes, stages]);
 * @throws As `fitRfda` does. A fault in the labels names its set.
 */
export async function fitRfdaMany(
  X: MatrixLike,
  labelSets: readonly Labels[],
  options?: Omit<RfdaOptions, 'weights'>,
): Promise<RfdaModel[]> {
  const settings = readRfdaOptions(options);
  const { lambda, solver, tolerance, standardize } = settings;
  return withBackend(settings, async (backend) => {
    backend.progress.enter('checking', 0.01);
    const x = await backend.perform(readInputMatrix(X));
    const plain = await openOperator(backend, x, { center: true, standardize });
    const sets = await readEachLabelling(plain, labelSets, settings);
    const given = { ...settings, lambda: lambda === 'cv' ? undefined : lambda };
    const mayShareGram = solver === 'exact' || (solver === 'auto' && !settings.sketch);
    const sharesLambda = lambda !== 'cv' && settings.shrinkage === undefined;
    let path: RidgePath | undefined;
    if (mayShareGram && sets.length > 1) {
      const factors = { tolerance, expectedLambda: await foreseeLambda(plain, given) };
      // A set with a λ of its own is a piece of its own.
      const all = sharesLambda ? sidesOf(sets) : mostSides * sets.length;
      const [sides, solves] = [Math.min(all, mostSides), Math.ceil(all / mostSides)];
      const work = { sides, solves, mustBeExact: solver === 'exact' };
      path = await backend.progress.within(0.5, () => sharedPath(plain, work, factors));
    }
    const operator = path?.serving(plain) ?? plain;
    const route = { solver: path ? 'exact' : solver } as const;

    const models: RfdaModel[] = [];
    await backend.progress.within(1, async () => {
      while (models.length < sets.length) {
        const rest = sets.slice(models.length);
        const piece = mayShareGram && sharesLambda ? nextPiece(operator, rest) : [rest[0]];
        const done = (models.length + piece.length) / sets.length;
        const states = await backend.progress.within(done, async () =>
          piece.length > 1
            ? fitTogether(operator, piece, { ...given, ...route })
            : [await fitOperator({ X: x, y: piece[0], operator }, { ...settings, ...route })],
        );
        for (const state of states) models.push(new RfdaModel(state, settings.backend));
      }
    });
    return models;
  });
}
