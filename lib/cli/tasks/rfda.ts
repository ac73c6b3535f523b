import { fitsInMemory } from '../../backend/memory.js';
import { brief, percent } from '../../core/printable.js';
import { compareRidges, readValidationOptions } from '../../methods/rfda/cross-validate.js';
import { fitRfdaInGroups } from '../../methods/rfda/fit.js';
import type { RfdaModel } from '../../methods/rfda/model.js';
import type { LambdaResult } from '../../methods/rfda/tune.js';
import type { Outcome } from '../../report/outcome.js';
import type { Page } from '../../report/page.js';
import { bytesOfScores } from '../../tasks/assess.js';
import { foldMethod } from '../../tasks/fold-method.js';
import { relevanceIn, rfdaWeights } from '../../tasks/weights.js';
import { labelsOf } from '../data.js';
import {
  type Flags,
  numberList,
  priorsFlag,
  seedFlag,
  sketchFlags,
  UsageError,
  type Values,
} from '../flags.js';
import { aligned } from '../session.js';
import { classesLine } from './class-summary.js';
import { classificationTask, evidenceFor, findingsOf } from './classification.js';
import { directionRows, predictWithProbabilities } from './discriminant-rows.js';
import { heldOutOutcome } from './outcomes.js';
import type { Task, Work } from './task.js';
import { classifierValidationFlags, trainingOptions } from './validation.js';

const flags: Flags = {
  lambda: { value: 'X', help: 'the ridge, above 0, or "cv" (default: from the data)' },
  shrinkage: { value: 'X', help: "instead of --lambda: scikit-learn's, between 0 and 1" },
  standardize: { help: 'scale the features to unit variance' },
  priors: priorsFlag,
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
  ...classifierValidationFlags,
  lambdas: { value: 'X,X…', help: 'values of the ridge to compare', parse: numberList },
};

/** The library's RFDA takes priors only as numbers. */
function withNumericPriors(options: Values, classes: number): Values {
  if (options.priors !== 'uniform') return options;
  return { ...options, priors: new Array<number>(classes).fill(1 / classes) };
}

function settled(work: Work): Work {
  return { ...work, options: withNumericPriors(work.options, new Set(labelsOf(work.data)).size) };
}

async function fit(work: Work): Promise<RfdaModel> {
  const { data, options, session } = settled(work);
  const [y, { X, featureNames, groups }] = [labelsOf(data), data];
  const model = await fitRfdaInGroups(
    X,
    y,
    { ...trainingOptions(options), featureNames, ...session.call },
    groups,
  );
  if (!model.report.converged) session.note('Warning: the solver stopped short of its tolerance.');
  for (const note of model.report.notes ?? []) session.note(note);
  model.pedigree.relevance = await relevanceIn(
    X,
    { y, standardize: options.standardize === true },
    session.call,
  );
  return model;
}

interface Validation {
  outcome: Outcome;
  results: LambdaResult[];
  best: LambdaResult;
}

/** All folds share one Gram matrix, and the λ that a fit to all rows would use. */
async function validate(work: Work): Promise<Validation> {
  const options = trainingOptions(settled(work).options);
  const { lambdas, settings } = readValidationOptions(options);
  delete options.lambdas;
  let compared!: Omit<Validation, 'outcome'>;
  const outcome = await heldOutOutcome(work, async ({ labels, design }, backend) => {
    const wantsScores = fitsInMemory(bytesOfScores(labels, design));
    const { guesses, foldLambda, results, best } = await backend.progress.within(
      work.options.permutations ? 0.2 : 0.95,
      () =>
        compareRidges(backend, { x: work.data.X, labels, design }, settings, {
          lambdas,
          wantsScores,
        }),
    );
    compared = { results, best };
    return {
      method: foldMethod('rfda', { ...options, lambda: foldLambda }, labels.classes),
      known: guesses,
    };
  });
  if (compared.results.length > 1)
    outcome.notes.push(
      'This is the best of several values of λ on the same rows, which flatters a little. For a figure to quote, use --lambda cv.',
    );
  return { outcome, ...compared };
}

export const rfdaTask: Task<RfdaModel> = {
  name: 'rfda',
  kind: 'rfda',
  reads: { mayStayOnDisk: true },
  flags,
  ...classificationTask({
    fit,
    validate: async (work) => (await validate(work)).outcome,
    async page(evidence) {
      const options = withNumericPriors(evidence.options, evidence.model.classes.length);
      return (await import('../../report/rfda-page.js')).rfdaPage({ ...evidence, options });
    },
  }),
  validationFlags,
  validatesOnDisk: ({ permutations }) => !permutations,
  weights: rfdaWeights,

  check(options) {
    readValidationOptions(withNumericPriors(trainingOptions(options), 2));
    if (options.lambdas && options.permutations)
      throw new UsageError(
        'The best of several --lambdas would flatter the p-value. With --permutations, give one --lambda, or "cv".',
      );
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

  predict: predictWithProbabilities,

  transform: (model, work) =>
    directionRows(model.eigenvalues.length, work, (components) =>
      model.transform(work.data.X, { components, ...work.session.call }),
    ),

  async crossValidate(work) {
    const { outcome, results, best } = await validate(work);
    const { lambdas, ...others } = settled(work).options;
    const atBest = { ...work, options: lambdas ? { ...others, lambda: best.lambda } : others };
    const page = async (): Promise<Page> =>
      (await import('../../report/rfda-page.js')).rfdaPage(
        await evidenceFor(await fit(atBest), outcome, atBest),
        results,
      );
    const { json, lines, ...rest } = findingsOf(outcome, page, `, lambda ${brief(best.lambda)}`);
    const byLambda = results.map(({ lambda, accuracy }) => [brief(lambda), percent(accuracy)]);
    return {
      ...rest,
      json: { ...json, lambda: best.lambda, results },
      lines:
        results.length > 1
          ? [...aligned([['Lambda', 'Accuracy'], ...byLambda], 0), '', ...lines]
          : lines,
    };
  },
};
