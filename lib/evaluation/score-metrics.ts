// The public measures of probabilities and scores.
import { Backend } from '../backend/backend.js';
import { denseDoubles } from '../backend/copies.js';
import { readFiniteMatrix } from '../backend/inspect.js';
import * as is from '../core/checks.js';
import type { FisherSketchError } from '../core/errors.js';
import { argumentError, describe, invalidArgument, shapeMismatch } from '../core/errors.js';
import { type AnyLabels, type ClassLabel, toClassLabels } from '../core/labels.js';
import type { Matrix, MatrixLike } from '../core/matrix.js';
import { isList, requireOneEach } from '../core/options.js';
import { finish } from '../core/steps.js';
import { curveOf, meanArea, meanLogLoss, type RocCurve } from './ranking.js';

const finiteNumbers = is.listOf(is.numberWhere('a finite number', () => true));
// Wide enough for probabilities that were rounded to print them.
const sumTolerance = 0.01;

function readTruth(truth: unknown): ClassLabel[] {
  const labels = finish(toClassLabels(truth, 'truth'));
  if (labels.length > 0) return labels;
  throw argumentError('truth', 'at least one label', truth);
}

function readScored(
  truth: unknown,
  probabilities: unknown,
  classes: unknown,
): { scores: Matrix; codes: Int32Array } {
  const names = finish(toClassLabels(classes, 'classes'));
  const places = new Map(names.map((label, place) => [label, place]));
  if (places.size < names.length || names.length < 2)
    throw argumentError('classes', 'two or more different labels', classes);
  const codes = Int32Array.from(readTruth(truth), (label, i) => {
    const place = places.get(label);
    if (place !== undefined) return place;
    throw argumentError(`truth[${i}]`, `one of the classes, such as ${describe(names[0])}`, label);
  });
  const isOneColumn =
    names.length === 2 && isList(probabilities) && typeof probabilities[0] === 'number';
  const given = isOneColumn
    ? finiteNumbers(probabilities, 'probabilities').map((p) => [1 - p, p])
    : probabilities;
  const x = new Backend({ backend: 'js' }).performSync(readFiniteMatrix(given, 'probabilities'));
  if (x.rows === codes.length && x.cols === names.length)
    return { scores: finish(denseDoubles(x)), codes };
  throw shapeMismatch(
    `probabilities is ${x.rows}×${x.cols}, but there are ${codes.length} labels and ${names.length} classes. Give a row for each label, and a column for each class.`,
  );
}

function oneClassError(): FisherSketchError {
  return invalidArgument(
    'truth has only one class, so there is nothing to rank it against. Pass rows of two or more.',
  );
}

/**
 * The area under the ROC curve: the chance that a row of a class outscores a row of another. With
 * more than two classes, it is the mean of each class that occurs against the rest.
 *
 * @param probabilities - n×c, with a column for each of `classes`. Any scores that rank will do.
 * For two classes, the second's column is enough.
 * @example
 * rocAuc(y, await model.predictProba(X), model.classes);
 */
export function rocAuc(
  truth: AnyLabels,
  probabilities: MatrixLike | ArrayLike<number>,
  classes: AnyLabels,
): number {
  const { scores, codes } = readScored(truth, probabilities, classes);
  const area = finish(meanArea(scores, codes));
  if (area === null) throw oneClassError();
  return area;
}

/** The ROC curve of the class `positive` against the rest, from one score a row. */
export function rocCurve(
  truth: AnyLabels,
  scores: ArrayLike<number>,
  positive: ClassLabel,
): RocCurve {
  const labels = readTruth(truth);
  const values = finiteNumbers(scores, 'scores');
  requireOneEach(values, 'scores', labels.length, 'labels');
  if (!labels.includes(positive))
    throw argumentError('positive', `a label in truth, such as ${describe(labels[0])}`, positive);
  if (labels.every((label) => label === positive)) throw oneClassError();
  return curveOf(values, (row) => labels[row] === positive);
}

/**
 * The mean of −ln(the probability given to the true class). Lower is better, and confident mistakes
 * cost most. The arguments are those of `rocAuc`.
 */
export function logLoss(
  truth: AnyLabels,
  probabilities: MatrixLike | ArrayLike<number>,
  classes: AnyLabels,
): number {
  const { scores, codes } = readScored(truth, probabilities, classes);
  for (let i = 0; i < scores.rows; i++) {
    const row = scores.data.subarray(i * scores.cols, (i + 1) * scores.cols);
    const total = row.reduce((sum, p) => sum + p);
    if (Math.abs(total - 1) > sumTolerance || row.some((p) => p < 0))
      throw invalidArgument(
        `Row ${i} of probabilities has a negative value, or does not sum to 1. Pass the result of predictProba.`,
      );
  }
  return finish(meanLogLoss(scores, codes));
}
