import { withBackend } from '../backend/backend.js';
import { brief } from '../core/printable.js';
import { withFolds } from '../evaluation/folded-set.js';
import { readExamples } from '../methods/method.js';
import { compareRidges, readValidationOptions } from '../methods/rfda/cross-validate.js';
import { rfdaMethod } from '../methods/rfda/fit.js';
import type { RfdaModel } from '../methods/rfda/model.js';
import type { RfdaOptions } from '../methods/rfda/options.js';
import type { LambdaResult } from '../methods/rfda/tune.js';
import type { InputMatrix } from '../operator/open.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import { discriminantPlot } from './held-out-scatter.js';
import type { Page } from './page.js';
import { featureSections, picturesSection } from './sections/features.js';
import { convergenceSection, lambdaSection } from './sections/solver.js';

async function accuracyByLambda({
  data,
  model,
  outcome,
  options,
  call,
}: Evidence<RfdaModel>): Promise<LambdaResult[]> {
  if (!outcome.design) return [];
  // The options that pick a solver may not suit another λ.
  const { standardize, priors, classifier, neighbors, seed } = options as RfdaOptions;
  const { settings } = readValidationOptions({ standardize, priors, classifier, neighbors, seed });
  const { testRows } = outcome.design;
  const lambdas = [-3, -2, -1, 0, 1, 2, 3].map((power) => model.lambda * 10 ** power);
  return withBackend(call, async (backend) => {
    const all = await readExamples(backend, rfdaMethod, {
      X: data.X,
      y: data.y,
      weights: data.weights,
    });
    return withFolds(backend, all, { testRows }, async ({ set, design }) => {
      const folds = { x: set.X as InputMatrix, labels: set.y, design, weights: set.weights };
      return (await compareRidges(backend, folds, settings, { lambdas })).results;
    });
  });
}

/** `compared` are the values of λ that the user asked to compare, if any. */
export async function rfdaPage(
  evidence: Evidence<RfdaModel>,
  compared: LambdaResult[] = [],
): Promise<Page> {
  const { data, model, options, outcome } = evidence;
  const byLambda = compared.length > 1 ? compared : await accuracyByLambda(evidence);
  const rivals = byLambda.map(({ lambda, accuracy, standardError }) => ({
    flags: `--lambda ${brief(lambda)}`,
    accuracy,
    standardError: Math.hypot(standardError, outcome.standardError ?? 0),
  }));
  const standardize = options.standardize === true;

  return classifierPage(
    { ...evidence, rivals: [...evidence.rivals, ...rivals] },
    {
      method: 'Regularised Fisher discriminant analysis.',
      facts: [[brief(model.lambda), 'ridge λ']],
      warnings: model.report.converged ? [] : ['The solver stopped short of its tolerance.'],
      takesPriors: model.classifier === 'gaussian',
      opening: await discriminantPlot(evidence, rfdaMethod, { standardize, lambda: model.lambda }),
      sections: [
        ...(data.image
          ? [picturesSection(model.directions, data.image)]
          : await featureSections(evidence)),
        lambdaSection(byLambda, model.lambda),
        convergenceSection(model.report),
      ],
    },
  );
}
