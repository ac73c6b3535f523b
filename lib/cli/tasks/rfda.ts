import { integerBetween, readOptions } from '../../core/options.js';
import { brief, percent } from '../../core/printable.js';
import { inMemory } from '../../files/in-memory.js';
import type { Page } from '../../report/page.js';
import type { RfdaFindings } from '../../report/rfda-page.js';
import { crossValidateWithPredictions, crossValidationChecks } from '../../rfda/cross-validate.js';
import { fitRfda } from '../../rfda/fit.js';
import type { RfdaModel } from '../../rfda/model.js';
import { refuseBoth, settleOptions } from '../../rfda/options.js';
import { labelsOf } from '../data.js';
import { asUsage, type Flags, numberList, seedFlag, sketchFlags } from '../flags.js';
import { matrixRows, predictionRows } from '../rows.js';
import { aligned } from '../session.js';
import {
  classesLine,
  evaluateClassifier,
  outcomeOf,
  scoreSummary,
  trainingOutcome,
} from './classification.js';
import type { Task, Work } from './task.js';
import { foldCount, foldFlags, heldOutOr } from './validation.js';

const flags: Flags = {
  lambda: { value: 'X', help: 'the ridge, above 0, or "cv" (default: from the data)' },
  shrinkage: { value: 'X', help: "instead of --lambda: scikit-learn's, between 0 and 1" },
  standardize: { help: 'scale the features to unit variance' },
  priors: { value: 'P,P…', help: 'one for each class, in sorted order', parse: numberList },
  classifier: { value: 'NAME', help: 'gaussian (default) or knn' },
  neighbors: { value: 'N', help: 'the rows that vote in knn (default: 5)' },
  solver: { value: 'NAME', help: 'auto (default), exact, pcg or iterative' },
  ...sketchFlags,
  resample: { help: 'draw a fresh sketch at every step' },
  tolerance: { value: 'X', help: 'on the relative error (default: 1e-6)' },
  maxIterations: { value: 'N', help: 'give up after this many steps' },
  iterations: { value: 'N', help: 'run exactly this many steps' },
  seed: seedFlag,
};

const validationFlags: Flags = {
  ...foldFlags,
  repeats: { value: 'N', help: 'how often to deal the folds (default: 1)' },
  lambdas: { value: 'X,X…', help: 'values of the ridge to compare', parse: numberList },
};

type Judged = Pick<RfdaFindings, 'outcome' | 'validation'>;

async function fit({ data, options, session }: Work): Promise<RfdaModel> {
  const own = Object.entries(options).filter(([name]) => !(name in validationFlags));
  const { featureNames } = data;
  const model = await fitRfda(data.X, labelsOf(data), {
    ...Object.fromEntries(own),
    featureNames,
    ...session.call,
  });
  if (!model.report.converged) session.note('Warning: the solver stopped short of its tolerance.');
  return model;
}

async function validate(work: Work): Promise<Required<Judged>> {
  const { data, session } = work;
  const y = labelsOf(data);
  const options = { ...work.options, folds: foldCount(work) };
  const result = await crossValidateWithPredictions(data.X, y, { ...options, ...session.call });
  const truth = result.predictions.flatMap(() => y);
  const outcome = outcomeOf(truth, result.predictions.flat(), 'held-out rows');
  return { outcome, validation: { ...result, options } };
}

function judgeTraining(model: RfdaModel, work: Work): Promise<Judged> {
  return heldOutOr<Judged>(work.session, validate(work), async () => ({
    outcome: await trainingOutcome(model, work),
  }));
}

async function page(model: RfdaModel, judged: Judged, { data, session }: Work): Promise<Page> {
  const { rfdaPage } = await import('../../report/rfda-page.js');
  const labelled = { ...inMemory(data), y: labelsOf(data) };
  return rfdaPage({ ...judged, model, data: labelled, call: session.call });
}

export const rfdaTask: Task<RfdaModel> = {
  name: 'rfda',
  kind: 'rfda',
  reads: { mayStayOnDisk: true },
  flags,
  validationFlags,

  check(options) {
    const given = readOptions(options, crossValidationChecks);
    refuseBoth(given, 'lambdas', 'lambda');
    refuseBoth(given, 'lambdas', 'shrinkage');
    settleOptions(given);
  },

  async train(work) {
    const model = await fit(work);
    return { model, page: async () => page(model, await judgeTraining(model, work), work) };
  },

  describe({ classes, mean, lambda, classifier, eigenvalues, report }) {
    const features = mean.length;
    const steps = report.iterations > 0 ? `, ${report.iterations} steps` : '';
    return {
      json: { features, classes, lambda, classifier, eigenvalues: [...eigenvalues], report },
      lines: aligned([
        ['Features', features],
        classesLine(classes),
        ['Lambda', brief(lambda)],
        ['Classifier', classifier],
        ['Solver', `${report.solver}${steps}, ${report.backend} backend`],
      ]),
    };
  },

  inputs: ({ mean, featureNames, classes }) => ({ cols: mean.length, featureNames, classes }),

  async predict(model, { data, options, session }) {
    const predicted = await model.predict(data.X, session.call);
    if (!options.probabilities) return predictionRows(predicted);
    const columns = model.classes.map((label) => `p(${label})`);
    const probabilities = await model.predictProba(data.X, session.call);
    return predictionRows(predicted, matrixRows(probabilities, columns));
  },

  async transform(model, { data, options, session }) {
    const all = model.eigenvalues.length;
    const components = asUsage(() =>
      integerBetween(1, all)(options.components ?? all, 'components'),
    );
    const columns = Array.from({ length: components }, (_, k) => `direction${k + 1}`);
    return matrixRows(await model.transform(data.X, { components, ...session.call }), columns);
  },

  evaluate: (model, work) =>
    evaluateClassifier(model, work, (outcome) => page(model, { outcome }, work)),

  async crossValidate(work) {
    const judged = await validate(work);
    const { results, best, testRows } = judged.validation;
    const how = `of held-out rows (${testRows.length} folds, standard error ${percent(best.standardError)}, lambda ${brief(best.lambda)})`;
    const { json, lines } = scoreSummary(judged.outcome, how);
    const byLambda = results.map(({ lambda, accuracy }) => [brief(lambda), percent(accuracy)]);
    const compared = results.length > 1;
    const options = compared ? { ...work.options, lambda: best.lambda } : work.options;
    return {
      json: { ...json, lambda: best.lambda, standardError: best.standardError, results },
      lines: compared
        ? [...aligned([['Lambda', 'Accuracy'], ...byLambda], 0), '', ...lines]
        : lines,
      page: async () => page(await fit({ ...work, options }), judged, work),
    };
  },
};
