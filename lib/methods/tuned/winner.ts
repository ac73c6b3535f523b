// Searches, and fits the candidate that wins to all rows.
import type { Backend } from '../../backend/backend.js';
import { unweighRows } from '../../backend/weighted-algebra.js';
import { hasCode } from '../../core/errors.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Matrix } from '../../core/matrix.js';
import { weightOfAll } from '../../core/total-weight.js';
import type { Features } from '../../features/passes.js';
import { rbfBasisOf, rbfStage } from '../../features/stages/rbf.js';
import type { DataOperator } from '../../operator/operator.js';
import { openViewed } from '../../operator/viewed.js';
import type { Judgement, Objective } from '../../search/objective.js';
import { type Candidate, lambdaAt, search } from '../../search/search.js';
import type { SearchSetup } from '../../search/setup.js';
import { type FeatureSpace, Spaces } from '../../search/spaces.js';
import { choiceOf, type TunedParts } from './state.js';

/** A row x after the stages becomes (x − mean)·projection. */
export interface RidgeMap {
  projection: Matrix;
  mean: Float64Array;
  lambda: number;
}

/** How one kind of target is fitted. */
export interface Fitter<Map extends RidgeMap> {
  linear(operator: DataOperator, lambda: number): Promise<Map>;
  rbf(space: NonNullable<FeatureSpace['rbf']>, lambda: number): Promise<Map>;
  relevance(operator: DataOperator): Promise<Float64Array>;
  /** For a recipe's `credit`: column k of the projection speaks for the rows of class k. */
  sides(): EncodedLabels;
}

export interface Winner<Judged extends Judgement, Map> {
  parts: Omit<TunedParts, 'ordinary'> & { map: Map; candidates: Candidate<Judged>[] };
  /** Undefined if there was no search. */
  judged: Judged | undefined;
  /** Whether the search saw only a sample, whose held-out rows say little of the model of all. */
  isSample: boolean;
  /** The training rows after the stages, but before any RBF. */
  features: Features & { panels: Spaces['panels'] };
  /** Those rows after the map. */
  projected(): Promise<Matrix>;
}

/** The first of `options` that the solver can reach: a tiny λ that suited a sample may not suit all rows. */
async function firstSolvable<Option, Result>(
  options: readonly Option[],
  solve: (option: Option) => Promise<Result>,
): Promise<[Option, Result]> {
  for (let k = 0; ; k++) {
    try {
      return [options[k], await solve(options[k])];
    } catch (error) {
      if (k + 1 === options.length || !hasCode(error, 'NOT_CONVERGED')) throw error;
    }
  }
}

/** `finish` may use the winner's rows. They are given up afterwards. */
export async function withWinner<Judged extends Judgement, Map extends RidgeMap, Result>(
  backend: Backend,
  setup: SearchSetup,
  { objective, fitter }: { objective: Objective<Judged>; fitter: Fitter<Map> },
  finish: (winner: Winner<Judged, Map>) => Promise<Result>,
): Promise<Result> {
  const { progress } = backend;
  const { x, scope, limits } = setup;
  const isSample = scope.rows.length < x.rows;
  const spaces = new Spaces(backend, setup);
  const { all, linear, best } = await progress.within(isSample ? 0.4 : 0.8, () =>
    search(backend, spaces, objective, limits),
  );

  const { features, recipe } = linear.space;
  const viewed = { ...features, rows: countingUp(x.rows) };
  const operator = isSample
    ? await openViewed(backend, viewed, spaces.panels)
    : linear.space.operator;
  const { squaredNorm, mean } = await operator.statistics();
  const rowEnergy = isSample ? squaredNorm / weightOfAll(operator) : linear.space.path.rowEnergy;
  const [solvable, straight] = await firstSolvable(linear.candidates, ({ exponent }) =>
    progress.within(isSample ? 0.7 : 0.95, () =>
      fitter.linear(operator, lambdaAt(exponent, rowEnergy, limits)),
    ),
  );
  const crediting = recipe.credit?.({
    stages: features.stages,
    x,
    labels: fitter.sides(),
    weights: straight.projection,
  });
  const credited = crediting && (await progress.quietly(() => backend.perform(crediting)));
  const relevance = credited ? new Float64Array(x.cols).fill(1) : await fitter.relevance(operator);

  const { rbf } = best.space;
  const { exponent, judged } = rbf ? best.candidates[0] : solvable;
  const map = rbf
    ? await fitter.rbf(rbf, lambdaAt(exponent, rbf.path.rowEnergy, limits))
    : straight;
  const basis = rbf && (await rbfBasisOf(backend, viewed, mean, rbf.width));
  const result = await finish({
    parts: {
      choice: choiceOf(recipe.names, rbf ? 'rbf' : 'linear', map.lambda),
      stages: [...features.stages, ...(basis ? [{ name: rbfStage.name, learnt: basis }] : [])],
      map,
      relevance,
      linearWeights: credited ?? (rbf && straight.projection),
      candidates: all,
    },
    judged,
    isSample,
    features: { ...features, panels: spaces.panels },
    async projected() {
      const weights = features.rowWeights;
      const fitted = await (rbf
        ? rbf.path.times(await unweighRows(backend, map.projection, weights))
        : operator.times(map.projection));
      return unweighRows(backend, fitted, weights);
    },
  });
  spaces.close(recipe);
  return result;
}
