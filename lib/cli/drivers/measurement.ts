// Training and judging, for a task that gives each row a number.
import { withBackend } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import { type Measurements, measurementsAmong, toMeasurements } from '../../core/measurements.js';
import { weighing } from '../../core/weights.js';
import { assessEstimator } from '../../evaluation/assess-estimator.js';
import { regressionFigures } from '../../evaluation/estimates.js';
import { withFolds } from '../../evaluation/folded-set.js';
import type { Estimator } from '../../evaluation/learner.js';
import { samplesOf } from '../../files/for-task.js';
import { learnerOf } from '../../methods/method.js';
import { type MeasurementOutcome, measurementFigures } from '../../report/measurement-outcome.js';
import { foldsInWords, pValueInWords } from '../../report/outcome.js';
import type { Provenance } from '../../report/page.js';
import type { AnyTask, MeasurementTask, TaskModel } from '../../tasks/registry.js';
import { measurementsOf } from '../data.js';
import { asUsage, refuseFlags } from '../flags.js';
import type { Rows } from '../rows.js';
import { warningsAboutFile } from '../unfamiliar.js';
import { commonDriver, optionsOf, readSet } from './common.js';
import type { Driver, Findings, Work } from './driver.js';
import { foldCount, noteOnRepeatedIds, repeatFlags, validationSettings } from './validation.js';

type Trained = TaskModel & Estimator;

function validate(task: AnyTask & MeasurementTask, work: Work): Promise<MeasurementOutcome> {
  const { data, options, session } = work;
  const { repeats, permutations } = validationSettings(options);
  const [folds, seed] = [foldCount(work), Number(options.seed ?? 0)];
  const learner = learnerOf<Estimator, Measurements>(task, optionsOf(task, options));
  const idNotes = noteOnRepeatedIds(data);
  return withBackend(session.call, async (backend) => {
    const all = await readSet<Measurements>(backend, task, data);
    return withFolds(backend, all, { folds, repeats, seed }, async (folded) => {
      const how = { permutations, seed, seeksTwins: idNotes.length === 0 };
      const { testRows, notes, ...found } = await assessEstimator(
        backend,
        { ...folded, learner },
        how,
      );
      const design = { ...folded.design, testRows };
      return { ...found, design, notes: [...idNotes, ...notes], from: 'held-out rows' };
    });
  });
}

/** A trained model on all rows of the data, but those of weight 0. */
async function judge(model: Trained, work: Work, from: Provenance): Promise<MeasurementOutcome> {
  const { data, session } = work;
  const y = measurementsOf(data);
  const rows = [...y.keys()].filter((row) => data.weights?.[row] !== 0);
  const outcome = await withBackend(session.call, async (backend) => {
    const { values } = await backend.perform(toMeasurements(y, y.length));
    const weights = data.weights && (await backend.perform(weighing(data.weights)));
    const measured = await backend.perform(measurementsAmong({ values, weights }, rows));
    const all = await model.estimates(samplesOf(data), backend.nestedCall);
    const [predicted, lower, upper] = [all.predicted, all.lower, all.upper].map((each) =>
      Float64Array.from(rows, (row) => each[row]),
    );
    const first = { rows, measured, predicted, lower, upper };
    return { ...(await backend.perform(regressionFigures(first))), first, from };
  });
  return {
    ...outcome,
    notes: from === 'rows of this file' ? await warningsAboutFile(model, work) : [],
  };
}

/** Each row's measurement, what was said of it in the first repeat, and the fold that held it out. */
function judgedRows({ first, design }: MeasurementOutcome): Rows {
  const { rows, measured, predicted, lower, upper } = first;
  const folds = design?.repeats[0].flatMap((fold) => design.testRows[fold].map(() => fold + 1));
  const order = [...rows.keys()].sort((a, b) => rows[a] - rows[b]);
  const columns = [...(folds ? [folds] : []), measured.values, predicted, lower, upper];
  return {
    columns: [...(folds ? ['fold'] : []), 'measured', 'prediction', 'lower', 'upper'],
    count: rows.length,
    sources: order.map((place) => rows[place]),
    row: (i) => columns.map((column) => column[order[i]]),
  };
}

function summarize(outcome: MeasurementOutcome): Omit<Findings, 'page'> {
  const { rmse, mae, r2, coverage, permutation, notes, design, first } = outcome;
  const judgedOn = design ? `held-out rows (${foldsInWords(design)})` : `${first.rows.length} rows`;
  return {
    json: { rmse, mae, r2, coverage, permutation, notes },
    warnings: notes,
    rows: () => judgedRows(outcome),
    lines: [
      ...measurementFigures(outcome).map(([value, name]) => `${name}: ${value}`),
      ...(permutation ? [`p-value: ${pValueInWords(permutation)}`] : []),
      `From ${judgedOn}${first.measured.weights ? ', each by its weight' : ''}.`,
    ],
  };
}

async function predict(model: Trained, { data, options, session }: Work): Promise<Rows> {
  refuseFlags(options, ['probabilities'], 'to a measurement, whose intervals tell how sure it is');
  const level =
    options.level === undefined
      ? undefined
      : asUsage(() => is.openFraction(options.level, 'level'));
  const call = { ...session.call, level };
  const { predicted, lower, upper } = await model.estimates(samplesOf(data), call);
  return {
    columns: ['prediction', 'lower', 'upper'],
    count: predicted.length,
    row: (i) => [predicted[i], lower[i], upper[i]],
  };
}

export function measurementDriver(task: AnyTask & MeasurementTask): Driver<Trained> {
  return {
    ...commonDriver<Trained, MeasurementOutcome>(task, {
      validate: (work) => validate(task, work),
      judge,
      summarize,
      page: async (model, outcome, { data }) =>
        (await import('../../report/measurement-page.js')).measurementPage(data, model, outcome),
    }),
    validationFlags: repeatFlags,
    predict,
  };
}
