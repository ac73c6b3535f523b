// One whole fit: search, solve, and measure the errors.
import type { Backend } from '../../backend/backend.js';
import { meanAndDeviation, type Measurements } from '../../core/measurements.js';
import type { Steps } from '../../core/steps.js';
import { notesOnSchema } from '../../data/records/notes.js';
import { type AnyRows, areTexts } from '../../data/row-forms.js';
import { isRecordTable } from '../../data/records/table.js';
import { strataOf, type TrainingSet } from '../../data/training-set.js';
import { noteOnTwins } from '../../evaluation/twins.js';
import { derivedNames, learnColumns, type Representation } from '../../features/columns.js';
import { derivationOf } from '../../features/derived/index.js';
import { leastKnownIn } from '../../features/evidence.js';
import { isSparseRaw } from '../../operator/viewed.js';
import { importanceOf } from '../../scores/importance.js';
import { prepare } from '../../search/setup.js';
import { type HeldOutRows, learnOrdinaryRows } from '../tuned/familiarity/learn.js';
import { notesOnColumns, notesOnFit, sentencesAmong } from '../tuned/notes.js';
import { requireSuited } from '../tuned/options.js';
import { choiceOf } from '../tuned/state.js';
import { withWinner } from '../tuned/winner.js';
import { learnEmptyFields } from './empty-fields.js';
import { heldOutErrors, type Residuals, sizesOf, usualGapVariance } from './held-out-errors.js';
import { mockRowsOf } from './mock-rows.js';
import { mayBeReplicated, notesOnTargets, wording } from './notes.js';
import { regressionObjective } from './objective.js';
import type { RegressorSettings } from './options.js';
import { signsOfEstimates } from './signs.js';
import { fitterFor } from './solve.js';
import type { RegressorState } from './state.js';
import { regressionStyle } from './style.js';

/** Undefined for a matrix whose representation is left to the search. Pieces come scaled, so a scaling means words. */
function representationFor(
  X: AnyRows,
  { representation = 'auto', preprocess = 'auto' }: RegressorSettings,
): Representation | undefined {
  if (representation !== 'auto') {
    requireSuited(representation, X);
    return representation;
  }
  if (areTexts(X)) return preprocess === 'auto' ? 'pieces' : 'words';
  return isRecordTable(X) ? 'columns' : undefined;
}

function asScores(
  { rows, values }: Residuals,
  y: Measurements,
  { mean, deviation, isText }: RegressorState['targets'] & { isText: boolean },
): HeldOutRows {
  const data = values.map((residual, i) => y.values[rows[i]] - residual - mean);
  return {
    rows,
    scores: { rows: rows.length, cols: 1, data },
    signsOf: (scores) => signsOfEstimates(scores, deviation, isText),
  };
}

export async function trainRegressor(
  backend: Backend,
  set: TrainingSet<AnyRows, Measurements>,
  settings: RegressorSettings,
): Promise<RegressorState> {
  const { y, groups } = set;
  const representation = representationFor(set.X, settings);
  const derived = representation ? derivedNames.find((name) => name === representation) : 'auto';
  const input = await backend.perform(learnColumns(set, representation, y.weights));
  const strata = strataOf(y);
  const options = { ...settings, groups, derived, style: regressionStyle } as const;
  const setup = await prepare(backend, input, strata, options);
  const targets = await backend.perform(meanAndDeviation(y));
  const { mean, deviation } = targets;
  const objective = await regressionObjective(backend, setup, y, deviation);
  const fitter = fitterFor(y, { mean, seed: setup.seed });

  return withWinner(backend, setup, { objective, fitter }, async (winner) => {
    const { map, candidates, choice, stages, relevance, linearWeights } = winner.parts;
    const residuals = await heldOutErrors(backend, setup, y, winner);
    const rows = setup.scope.scored.map((place) => setup.scope.rows[place]);
    const ofMean = { rows, values: Float64Array.from(rows, (row) => y.values[row] - mean) };
    const errorsOfMean = await backend.perform(sizesOf(ofMean, y, setup));
    const errors = residuals && (await backend.perform(sizesOf(residuals, y, setup)));
    // Plain words have no sign of a strange text but its distance, which is used where there are no scores.
    const heldOut =
      residuals && representation !== 'words'
        ? asScores(residuals, y, { ...targets, ...input })
        : undefined;
    const measured = { setup, origin: input, labels: strata, features: winner.features, heldOut };
    const importance = (): Steps<Float64Array> =>
      importanceOf(linearWeights ?? map.projection, relevance);
    const ofTexts = input.isText && { representation };
    const triesUnasked = (settings.representation ?? settings.preprocess ?? 'auto') === 'auto';
    const twins = mayBeReplicated(y)
      ? await backend.progress.quietly(() => noteOnTwins(backend, set, set))
      : [];
    const notes = [
      ...twins,
      ...notesOnSchema(set.schema),
      ...sentencesAmong(notesOnColumns(input, { triesUnasked, derives: derived !== undefined })),
      ...notesOnFit(
        winner.parts,
        { ...setup, input, weights: y.weights },
        wording,
        notesOnTargets(y, deviation, { judged: winner.judged, errors }),
      ),
    ];
    const { x } = setup;
    const isDense = !isSparseRaw(x) || (choice.representation && choice.representation !== 'ranks');
    const model = {
      stages: [...input.stages, ...stages],
      map: { projection: map.projection, mean: map.mean },
      relevance,
      linearWeights,
      targets,
      mockRows: isDense
        ? await backend.progress.quietly(() => mockRowsOf(backend, setup, winner.features.panels))
        : undefined,
    };
    return {
      ...model,
      choice: { ...choice, ...ofTexts },
      errors: errors ?? errorsOfMean,
      errorsOfMean,
      ordinary: await learnOrdinaryRows(backend, measured),
      leastKnown: await leastKnownIn(
        backend,
        setup,
        importance,
        derivationOf(choice.representation),
      ),
      emptyFields: isSparseRaw(x)
        ? await backend.progress.quietly(() =>
            backend.perform(learnEmptyFields(model, { x, weights: y.weights, residuals })),
          )
        : undefined,
      usualGapVariance: await usualGapVariance(backend, setup, model),
      report: {
        candidates: candidates.map(({ names, kernel, lambda, judged }) => ({
          ...choiceOf(names, kernel, lambda),
          ...ofTexts,
          rmse: judged.rmse,
        })),
        filled: setup.profile.gaps,
        notes,
        ...backend.usage,
      },
    };
  });
}
