// RFDA's folds share one Gram matrix, on which they can also compare values of λ.
import { fitsInMemory } from '../../backend/memory.js';
import { brief, percent } from '../../core/printable.js';
import { bytesOfScores } from '../../evaluation/assess.js';
import type { Classifier } from '../../evaluation/learner.js';
import { learnerOf } from '../../methods/method.js';
import type { RidgeComparison } from '../../methods/rfda/cross-validate.js';
import { compareRidges, readValidationOptions } from '../../methods/rfda/cross-validate.js';
import type { RfdaModel } from '../../methods/rfda/model.js';
import { rfdaTask } from '../../methods/rfda/task.js';
import type { InputMatrix } from '../../operator/open.js';
import type { Outcome } from '../../report/outcome.js';
import type { Page } from '../../report/page.js';
import type { TaskModel } from '../../tasks/registry.js';
import { UsageError } from '../flags.js';
import { aligned } from '../session.js';
import { findingsOf } from './class-summary.js';
import { classifierDriver, evidenceFor } from './classification.js';
import { fitAll } from './common.js';
import type { Driver, Work } from './driver.js';
import { heldOutOutcome } from './outcomes.js';
import { classifierValidationFlags, trainingOptions } from './validation.js';

type Validated = Outcome & { plan: RidgeComparison };

/** All folds use the λ that a fit to all rows would use. */
async function validate(work: Work): Promise<Validated> {
  const options = trainingOptions(work.options);
  const { lambdas, settings } = readValidationOptions(options);
  delete options.lambdas;
  const outcome = await heldOutOutcome(rfdaTask, work, async ({ set, design }, backend) => {
    const wantsScores = fitsInMemory(bytesOfScores(set.y, design));
    const folds = { x: set.X as InputMatrix, labels: set.y, design, weights: set.weights };
    const compared = await backend.progress.within(work.options.permutations ? 0.2 : 0.95, () =>
      compareRidges(backend, folds, settings, { lambdas, wantsScores }),
    );
    const learner = learnerOf(rfdaTask, { ...options, lambda: compared.foldLambda });
    return { ...compared, learner, known: compared.guesses };
  });
  if (outcome.plan.results.length > 1)
    outcome.notes.push(
      'This is the best of several values of λ on the same rows, which flatters a little. For a figure to quote, use --lambda cv.',
    );
  return outcome;
}

export const rfdaDriver: Driver<TaskModel & Classifier> = {
  ...classifierDriver(rfdaTask, validate),
  validationFlags: {
    ...classifierValidationFlags,
    lambdas: { value: 'X,X…', help: 'values of the ridge to compare', isList: true },
  },
  validatesOnDisk: ({ permutations }) => !permutations,

  check(options) {
    readValidationOptions(trainingOptions(options));
    if (options.lambdas && options.permutations)
      throw new UsageError(
        'The best of several --lambdas would flatter the p-value. With --permutations, give one --lambda, or "cv".',
      );
  },

  async crossValidate(work) {
    const outcome = await validate(work);
    const { results, best } = outcome.plan;
    const { lambdas, ...others } = work.options;
    const atBest = { ...work, options: lambdas ? { ...others, lambda: best.lambda } : others };
    const page = async (): Promise<Page> => {
      const evidence = await evidenceFor(
        (await fitAll(rfdaTask, atBest)) as RfdaModel,
        outcome,
        atBest,
      );
      return (await import('../../report/rfda-page.js')).rfdaPage(evidence, results);
    };
    const { json, lines, ...rest } = findingsOf(outcome, `, lambda ${brief(best.lambda)}`);
    const byLambda = results.map(({ lambda, accuracy }) => [brief(lambda), percent(accuracy)]);
    const table =
      results.length > 1 ? [...aligned([['Lambda', 'Accuracy'], ...byLambda], 0), ''] : [];
    return {
      ...rest,
      page,
      json: { ...json, lambda: best.lambda, results },
      lines: [...table, ...lines],
    };
  },
};
