// Places rows for the discriminant plot. After cross-validation, a model that has not seen them does.
import { type CallOptions, withBackend } from '../backend/backend.js';
import { tolerate } from '../core/errors.js';
import { requireTwoClasses } from '../core/encode-labels.js';
import type { Matrix } from '../core/matrix.js';
import { take } from '../data/training-set.js';
import { rowsIn } from '../evaluation/folds.js';
import { samplesOf } from '../files/for-task.js';
import { learnerOf, type Method, readExamples } from '../methods/method.js';
import type { Evidence } from './classifier-page.js';
import type { Section } from './page.js';
import { evenlySpread } from '../core/spread.js';
import { type Points, scatterSection } from './sections/scatter.js';

interface Placer {
  transform(X: never, options: CallOptions): Promise<Matrix>;
}

const mostPoints = 1500;

/** Undefined if, without the first fold, one class is left, or no column that varies. */
export function discriminantPlot<Model extends Placer>(
  { data, model, outcome, call }: Evidence<Model>,
  method: Method<Model>,
  options: object,
): Promise<Section | undefined> {
  const { y, groups, weights, records, fields } = data;
  return withBackend(call, async (backend) => {
    const set = await readExamples(backend, method, {
      X: samplesOf(data),
      y,
      groups,
      weights,
      fields,
    });
    // A trained model may have its fields in another order than this file, so it gets them by name.
    const takeRows = records
      ? (rows: number[]) => Promise.resolve(rows.map((i) => records[i]))
      : rowsIn(backend, set.X);
    const place = async (by: Model, rows: number[]): Promise<Points> => {
      const chosen = evenlySpread(rows, mostPoints);
      const coordinates = await by.transform((await takeRows(chosen)) as never, backend.nestedCall);
      return { coordinates, labels: chosen.map((i) => y[i]) };
    };
    const all = [...y.keys()].filter((i) => weights?.[i] !== 0);
    if (!outcome.design) return scatterSection(await place(model, all), outcome.from);
    const [heldOut] = outcome.design.testRows;
    const isHeld = new Set(heldOut);
    const rest = all.filter((i) => !isHeld.has(i));
    const fold = await backend.perform(take(set, rest));
    requireTwoClasses(fold.y);
    const partial = await learnerOf(method, options).fit(fold, backend.nestedCall);
    return scatterSection(
      await place(partial, heldOut),
      'held-out rows',
      await place(partial, rest),
    );
  }).catch(tolerate('INVALID_ARGUMENT'));
}
