// Places rows for the discriminant plot. After cross-validation, a model that has not seen them does.
import { type CallOptions, withBackend } from '../backend/backend.js';
import { hasCode } from '../core/errors.js';
import { requireTwoClasses } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import { take } from '../data/training-set.js';
import { rowsIn } from '../evaluation/folds.js';
import { learnerOf, type Method, readExamples } from '../methods/method.js';
import type { Evidence } from './classifier-page.js';
import type { Section } from './page.js';
import { allRows, sampleRows } from './sample.js';
import { type Points, scatterSection } from './sections/scatter.js';

interface Placer {
  transform(X: never, options: CallOptions): Promise<Matrix>;
}

const mostPoints = 1500;

export function discriminantPlot<Model extends Placer>(
  { data, model, outcome, call }: Evidence<Model>,
  method: Method<Model>,
  options: object,
): Promise<Section | undefined> {
  const { X, y, texts, groups } = data;
  return withBackend(call, async (backend) => {
    const set = await readExamples(backend, method, { X: texts ?? X, y, groups });
    const takeRows = rowsIn(backend, set.X);
    const place = async (by: Model, rows: number[]): Promise<Points> => {
      const chosen = sampleRows(rows, mostPoints);
      const coordinates = await by.transform((await takeRows(chosen)) as never, backend.nestedCall);
      return { coordinates, labels: chosen.map((i) => y[i]) };
    };
    if (!outcome.design) return scatterSection(await place(model, allRows(X)), outcome.from);
    const [heldOut] = outcome.design.testRows;
    const isHeld = new Set(heldOut);
    const rest = allRows(X).filter((i) => !isHeld.has(i));
    const fold = await backend.perform(take(set, rest));
    requireTwoClasses(fold.y);
    const partial = await learnerOf(method, options).fit(fold, backend.nestedCall);
    return scatterSection(
      await place(partial, heldOut),
      'held-out rows',
      await place(partial, rest),
    );
  }).catch((error: unknown) => {
    // Without that fold, one class may be left, or no column that varies.
    if (!hasCode(error, 'INVALID_ARGUMENT')) throw error;
    return undefined;
  });
}
