import { type CallOptions, withBackend } from '../backend/backend.js';
import { hasCode } from '../core/errors.js';
import type { Label } from '../core/labels.js';
import { brief } from '../core/printable.js';
import { overFolds, rowsIn } from '../evaluation/folds.js';
import { learnerOf } from '../evaluation/learner.js';
import { takeRows } from '../evaluation/take-rows.js';
import {
  crossValidate,
  type CrossValidation,
  type CrossValidationOptions,
} from '../rfda/cross-validate.js';
import { fitRfda } from '../rfda/fit.js';
import type { RfdaModel } from '../rfda/model.js';
import type { LambdaResult } from '../rfda/tune.js';
import { classifierFacts, type NamedData } from './classifier-page.js';
import { howJudged, type Page, type Section } from './page.js';
import { allRows, sampleRows } from './sample.js';
import { featureSections, picturesSection } from './sections/features.js';
import { type Points, scatterSection } from './sections/scatter.js';
import { confusionSection, type Outcome, precisionSection } from './sections/scores.js';
import { convergenceSection, lambdaSection } from './sections/solver.js';

export interface RfdaFindings {
  data: NamedData & { y: Label[] };
  model: RfdaModel;
  outcome: Outcome;
  /** If the outcome comes from cross-validation: its result and its options. */
  validation?: CrossValidation & { options: CrossValidationOptions };
  call: CallOptions;
}

const mostPoints = 1500;

/** The options that shape a model. Those that pick a solver may not suit another λ or fewer rows. */
function modelOptions(options: CrossValidationOptions = {}): CrossValidationOptions {
  const { standardize, priors, classifier, neighbors, seed } = options;
  return { standardize, priors, classifier, neighbors, seed };
}

async function scatter(findings: RfdaFindings): Promise<Section | undefined> {
  const { data, model, validation, outcome, call } = findings;
  const { X, y } = data;
  const place = async (by: RfdaModel, rows: number[]): Promise<Points> => {
    const chosen = sampleRows(rows, mostPoints);
    const coordinates = await by.transform(takeRows(X, chosen), call);
    return { coordinates, labels: chosen.map((i) => y[i]) };
  };
  if (model.eigenvalues.length === 0) return undefined;
  if (!validation) return scatterSection(await place(model, allRows(X)), outcome.from);
  const [heldOut] = validation.testRows;
  const { standardize } = validation.options;
  const learner = learnerOf(fitRfda, { standardize, lambda: model.lambda });
  const trial = { learner, targetsOf: (rows: readonly number[]) => rows.map((i) => y[i]) };
  const answers = await withBackend(call, (backend) =>
    overFolds(
      backend,
      { rows: X.rows, takeRows: rowsIn(backend, X), testRows: [heldOut] },
      { trials: [trial], ask: (fitted) => Promise.resolve(fitted) },
    ),
  ).catch((error: unknown) => {
    // Without that fold, one class may be left, or no column that varies.
    if (!hasCode(error, 'INVALID_ARGUMENT')) throw error;
  });
  const partial = answers?.[0][0];
  if (!partial || partial.eigenvalues.length === 0) return undefined;
  const isHeld = new Set(heldOut);
  const rest = allRows(X).filter((i) => !isHeld.has(i));
  return scatterSection(await place(partial, heldOut), 'held-out rows', await place(partial, rest));
}

async function accuracyByLambda(findings: RfdaFindings): Promise<LambdaResult[] | undefined> {
  const { data, model, validation, call } = findings;
  if (!validation || validation.results.length > 1) return validation?.results;
  const { folds, repeats } = validation.options;
  const lambdas = [-3, -2, -1, 0, 1, 2, 3].map((power) => model.lambda * 10 ** power);
  const options = { ...call, ...modelOptions(validation.options), folds, repeats, lambdas };
  return (await crossValidate(data.X, data.y, options)).results;
}

function features({ data: { X, image }, model }: RfdaFindings): Section[] {
  if (image) return [picturesSection(model.directions, image)];
  const { projection: weights, classes, featureNames, mean } = model;
  return featureSections(X, { weights, classes, featureNames, mean });
}

function method({ validation, outcome }: RfdaFindings): string {
  if (!validation) return howJudged(outcome.from);
  const { repeats = 1 } = validation.options;
  const shown = repeats > 1 ? `, ${repeats} times over; the counts add up the repeats` : '';
  return howJudged(
    outcome.from,
    `${validation.testRows.length / repeats}-fold cross-validation${shown}`,
  );
}

export async function rfdaPage(findings: RfdaFindings): Promise<Page> {
  const { data, model, outcome } = findings;
  const byLambda = await accuracyByLambda(findings);
  return {
    title: data.name,
    subtitle: `Regularised Fisher discriminant analysis. ${method(findings)}`,
    facts: [
      ...classifierFacts(data, model.classes.length, outcome),
      [brief(model.lambda), 'ridge λ'],
    ],
    sections: [
      await scatter(findings),
      confusionSection(outcome),
      precisionSection(outcome),
      ...features(findings),
      byLambda && lambdaSection(byLambda, model.lambda),
      convergenceSection(model.report),
    ],
  };
}
