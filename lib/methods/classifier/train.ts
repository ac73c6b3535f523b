// One whole fit: search, solve and calibrate.
import type { Backend } from '../../backend/backend.js';
import { copyRows } from '../../backend/copy-rows.js';
import { labelsAmong } from '../../core/encode-labels.js';
import type { EncodedLabels } from '../../core/labels.js';
import { weightOfAll } from '../../core/total-weight.js';
import type { ColumnOrigin } from '../../features/columns.js';
import { classSumsOf } from '../../ridge/class-targets.js';
import { columnRelevance } from '../../scores/importance.js';
import type { Candidate } from '../../search/search.js';
import type { SearchSetup } from '../../search/setup.js';
import type { RfdaState } from '../rfda/model.js';
import { learnOrdinaryRows } from '../tuned/familiarity/learn.js';
import { refitWithoutSome } from '../tuned/refit.js';
import { type Fitter, type Winner, withWinner } from '../tuned/winner.js';
import { type Calibration, cautiousCalibration, finalCalibration } from './calibration.js';
import { classScores, fitLinear, fitRbf } from './final-fit.js';
import { planHoldOut } from './held-out-scores.js';
import { type HeldOutScores, withClassSigns } from './held-out-signs.js';
import { type ClassJudgement, classObjective } from './objective.js';
import type { ClassifierParts } from './state.js';
import { truthAmong, weightOfTruth } from './truth.js';

export interface Trained extends ClassifierParts {
  candidates: Candidate<ClassJudgement>[];
  /** How many held-out rows judged each of them, by their weights. */
  scoredRows: number;
  /** False if there was no search, or no row to calibrate on. */
  isTested: boolean;
  /** False if the hinge ran out of passes. */
  converged?: boolean;
}

/** For a search that saw only a sample, whose scores have another scale than those of all rows. */
async function calibrateByRefitting(
  backend: Backend,
  setup: SearchSetup,
  { features, parts }: Winner<ClassJudgement, RfdaState>,
  labels: EncodedLabels,
): Promise<{ calibration: Calibration; heldOut: HeldOutScores } | undefined> {
  const total = labels.weights?.total ?? labels.codes.length;
  const refitted = await refitWithoutSome(
    backend,
    { ...setup, strata: labels },
    features,
    // Under a strong ridge the scores grow with rows/λ, which must stay as in the fit to all rows.
    async (rest, rows) =>
      fitLinear(
        rest,
        (await backend.perform(labelsAmong(labels, rows))).labels,
        (parts.map.lambda * weightOfAll(rest)) / total,
      ),
  );
  if (!refitted) return undefined;
  const { rows, map, projected } = refitted;
  const scores = await classScores(backend, map, projected);
  const calibration = await backend.perform(finalCalibration(scores, truthAmong(labels, rows)));
  return { calibration, heldOut: { rows, scores, map } };
}

export async function trainClassifier(
  backend: Backend,
  setup: SearchSetup,
  labels: EncodedLabels,
  origin: ColumnOrigin,
): Promise<Trained> {
  const { scope } = setup;
  const searched = await backend.perform(labelsAmong(labels, scope.rows));
  const plan = planHoldOut(searched.labels, scope, setup.isBlank);
  const objective = classObjective(backend, plan);
  const fitter: Fitter<RfdaState> = {
    linear: (operator, lambda) => fitLinear(operator, labels, lambda),
    rbf: (space, lambda) => fitRbf(space, labels, lambda),
    relevance: async (operator) => columnRelevance(operator, await classSumsOf(operator, labels)),
    sides: () => labels,
  };
  return withWinner(backend, setup, { objective, fitter }, async (winner) => {
    const { parts, judged, isSample, features } = winner;
    const { map, candidates } = parts;
    const refitted = isSample
      ? await backend.progress.within(1, () => calibrateByRefitting(backend, setup, winner, labels))
      : undefined;
    const calibration = isSample ? refitted?.calibration : judged && (await objective.head(judged));
    const judgedRows = plan.informed.map((k) => scope.rows[scope.scored[plan.members[k]]]);
    const heldOut = isSample
      ? refitted?.heldOut
      : judged?.heldOut && { rows: judgedRows, scores: judged.heldOut, map };
    const fitted = withClassSigns({ setup, origin, labels, features }, heldOut);
    const beCautious = async (): Promise<Calibration> => {
      const projected = await backend.perform(copyRows(await winner.projected(), scope.rows));
      const scores = await classScores(backend, map, projected);
      return backend.perform(cautiousCalibration(scores, searched.labels.weights));
    };
    return {
      ...parts,
      ordinary: await learnOrdinaryRows(backend, fitted),
      calibration: calibration ?? (await beCautious()),
      scoredRows: weightOfTruth(plan.truth),
      isTested: calibration !== undefined && candidates.length > 0,
    };
  });
}
