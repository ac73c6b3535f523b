import { withBackend } from '../../backend/backend.js';
import { fitsInMemory, requireMemory } from '../../backend/memory.js';
import { argumentError, FisherSketchError, hasCode } from '../../core/errors.js';
import { type EncodedLabels, type Labels, trainingLabels } from '../../core/labels.js';
import type { Matrix, MatrixLike } from '../../core/matrix.js';
import { openOperator, readInputMatrix } from '../../operator/open.js';
import type { DataOperator } from '../../operator/operator.js';
import { candidateRoutes, type Demands } from '../../solve/planner.js';
import { meetsTolerance } from '../../solve/problem.js';
import { type RidgeResult, smallerGram, solveRidge } from '../../solve/ridge.js';
import { jointTargets, splitSolution } from './contrasts.js';
import { rowsIfInMemory } from './folds.js';
import { chooseLambda, foreseeLambda } from './lambda.js';
import { RfdaModel, type RfdaState } from './model.js';
import {
  readRfdaOptions,
  type RfdaOptions,
  type RfdaSettings,
  type TrainingSettings,
} from './options.js';
import { requireSuitable, stateOf, train, withDiscriminant } from './train.js';
import { type SettledLambda, settleLambda, withNotes } from './tune.js';

// Wider pieces would save no time, since their products run at full speed long before.
const mostSides = 256;
// On tall data, a pass of class sums costs about as much as solving for this many targets.
const sidesPerClassSums = 8;
// The blocks of n rows that the costliest solver keeps for a piece, and those of d rows.
const [rowBlocks, columnBlocks] = [16, 3];

const sidesOf = (sets: readonly EncodedLabels[]): number =>
  sets.reduce((sum, { counts }) => sum + counts.length - 1, 0);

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
function nextPiece(
  { rows, cols, storage }: DataOperator,
  sets: readonly EncodedLabels[],
): EncodedLabels[] {
  const hasClassSums = rows > cols && storage.kind === 'dense' && storage.classScatter;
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

/** The fits of many label sets to one operator. */
class ManyFits {
  readonly #operator: DataOperator;
  readonly #started: number;
  #knownGram: Matrix | undefined;

  constructor(operator: DataOperator, started: number) {
    this.#operator = operator;
    this.#started = started;
  }

  /** Makes the exact Gram matrix once, if that is quickest for so many targets. */
  async shareGram(sides: number, demands: Demands, mustBeExact: boolean): Promise<void> {
    const operator = this.#operator;
    const routes = candidateRoutes(operator, Math.min(sides, mostSides), demands);
    const [exact] = routes.filter(({ route }) => route.solver === 'exact');
    const pieces = Math.ceil(sides / mostSides);
    const { seconds, setUpShare, bytes } = exact.cost;
    const shared = seconds * (setUpShare + pieces * (1 - setUpShare));
    if (!mustBeExact && shared > pieces * routes[0].cost.seconds) return;
    if (!fitsInMemory(bytes + 8 * Math.min(operator.rows, operator.cols) ** 2)) return;
    operator.backend.progress.enter('gram', (seconds * setUpShare) / shared);
    this.#knownGram = await smallerGram(operator);
  }

  async alone(labels: EncodedLabels, { notes, ...settings }: SettledLambda): Promise<RfdaState> {
    const state = await train(this.#operator, labels, settings, this.#started, this.#knownGram);
    return withNotes(state, notes);
  }

  /** A set for which the joint solution is not accurate enough is fitted alone. */
  async together(sets: readonly EncodedLabels[], settings: TrainingSettings): Promise<RfdaState[]> {
    const operator = this.#operator;
    const { backend } = operator;
    const joint = await backend.progress.within(0.8, () => this.#solve(sets, settings));
    backend.progress.enter('classifier', 1);
    const results = joint && splitSolution(backend, joint, sets);
    const states: RfdaState[] = [];
    for (const labels of sets) {
      const result = await backend.progress.quietly(async () => results?.next());
      if (result?.done === false && meetsTolerance(lastEstimate(result.value), settings)) {
        const solved = await withDiscriminant(result.value, labels, settings);
        states.push(await stateOf(operator, solved, labels, settings, this.#started));
      } else {
        states.push(await this.alone(labels, settings));
      }
    }
    return states;
  }

  async #solve(
    sets: readonly EncodedLabels[],
    settings: TrainingSettings,
  ): Promise<RidgeResult | undefined> {
    const operator = this.#operator;
    const targets = await operator.backend.perform(jointTargets(sets));
    return solveRidge(operator, targets, {
      ...settings,
      sketch: undefined,
      // This meets the tolerance for every set whose G is a quarter of the usual size or more.
      tolerance: settings.tolerance / (4 * Math.sqrt(sets.length)),
      expectedLambda: await foreseeLambda(operator, settings),
      knownGram: this.#knownGram,
      lambda: (statistics) => chooseLambda(operator, targets, statistics, settings),
    }).catch((error: unknown) => {
      if (hasCode(error, 'NOT_CONVERGED') || hasCode(error, 'TOO_LARGE')) return undefined;
      throw error;
    });
  }
}

function lastEstimate({ report }: RidgeResult): number {
  return report.errorEstimates.at(-1) ?? Infinity;
}

async function readLabelSets(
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
  options?: RfdaOptions,
): Promise<RfdaModel[]> {
  const started = performance.now();
  const settings = readRfdaOptions(options);
  const { lambda, solver, tolerance, standardize } = settings;
  return withBackend(settings, async (backend) => {
    backend.progress.enter('checking', 0.01);
    const x = await readInputMatrix(backend, X);
    const operator = await openOperator(backend, x, { center: true, standardize });
    const sets = await readLabelSets(operator, labelSets, settings);
    const given = { ...settings, lambda: lambda === 'cv' ? undefined : lambda };
    const mayShareGram = solver === 'exact' || (solver === 'auto' && !settings.sketch);
    const sharesLambda = lambda !== 'cv' && settings.shrinkage === undefined;
    const fits = new ManyFits(operator, started);
    if (mayShareGram && sets.length > 1) {
      const demands = { tolerance, expectedLambda: await foreseeLambda(operator, given) };
      // A set with a λ of its own is a piece of its own.
      const sides = sharesLambda ? sidesOf(sets) : mostSides * sets.length;
      await backend.progress.within(0.5, () => fits.shareGram(sides, demands, solver === 'exact'));
    }
    const takeRows = rowsIfInMemory(backend, x);
    const models: RfdaModel[] = [];
    await backend.progress.within(1, async () => {
      while (models.length < sets.length) {
        const rest = sets.slice(models.length);
        const piece = mayShareGram && sharesLambda ? nextPiece(operator, rest) : [rest[0]];
        const [labels] = piece;
        const done = (models.length + piece.length) / sets.length;
        const states = await backend.progress.within(done, async () =>
          piece.length > 1
            ? fits.together(piece, given)
            : [
                await fits.alone(
                  labels,
                  await settleLambda({ operator, labels, takeRows }, settings),
                ),
              ],
        );
        for (const state of states) models.push(new RfdaModel(state, settings.backend));
      }
    });
    return models;
  });
}
