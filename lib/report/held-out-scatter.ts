// Places rows for the discriminant plot. After cross-validation, a model that has not seen them does.
import { type CallOptions, withBackend } from '../backend/backend.js';
import { hasCode } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import { overFolds, samplesIn } from '../evaluation/folds.js';
import type { Learner } from '../evaluation/learner.js';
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
  learner: Learner<Model>,
): Promise<Section | undefined> {
  const { X, y, texts, groups } = data;
  return withBackend(call, async (backend) => {
    const takeRows = samplesIn(backend, texts ?? X);
    const place = async (by: Model, rows: number[]): Promise<Points> => {
      const chosen = sampleRows(rows, mostPoints);
      const coordinates = await by.transform((await takeRows(chosen)) as never, backend.nestedCall);
      return { coordinates, labels: chosen.map((i) => y[i]) };
    };
    if (!outcome.design) return scatterSection(await place(model, allRows(X)), outcome.from);
    const [heldOut] = outcome.design.testRows;
    const trial = { learner, targetsOf: (rows: readonly number[]) => rows.map((i) => y[i]) };
    const [[partial]] = await overFolds(
      backend,
      { rows: X.rows, takeRows, groups, testRows: [heldOut] },
      { trials: [trial], ask: (fitted) => Promise.resolve(fitted) },
    );
    const isHeld = new Set(heldOut);
    const rest = allRows(X).filter((i) => !isHeld.has(i));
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
