// The columns of predict --explain.
import type { Label } from '../core/labels.js';
import { samplesOf } from '../files/for-task.js';
import type { Explanation } from '../methods/classifier/explain.js';
import type { TunedModel } from '../methods/tuned/model.js';
import type { Work } from './drivers/driver.js';
import type { Cell, Rows } from './rows.js';

const partColumns = ['feature', 'value', 'contribution'];

/** The first cell of each of `predicted` is its label or its value. */
export async function explanationRows(
  model: TunedModel,
  predicted: Rows,
  wanted: number,
  { data, session }: Work,
): Promise<Rows> {
  const explained = await model.explain(samplesOf(data), { count: wanted, ...session.call });
  const count = Math.min(wanted, model.featureNames?.length ?? data.X.cols);
  const places = Array.from({ length: count }, (_, k) => k);
  const hasRivals = 'classes' in model;
  return {
    columns: [
      ...(hasRivals ? ['against', 'lead'] : []),
      ...places.flatMap((k) => partColumns.map((name) => `${name}${k + 1}`)),
    ],
    count: explained.length,
    row(i) {
      const { label, against, lead, parts } = explained[i] as Explanation<Label>;
      // --threshold may have chosen the runner-up, and the columns speak for what was predicted.
      const [rival, sign] = predicted.row(i)[0] === against ? [label, -1] : [against, 1];
      const cellsOf = (k: number): Cell[] => {
        const part = parts.at(k);
        if (!part) return [null, null, null];
        return [
          part.name ?? `feature ${part.index + 1}`,
          Number.isNaN(part.value) ? null : part.value,
          sign * part.contribution,
        ];
      };
      return [...(hasRivals ? [rival, sign * lead] : []), ...places.flatMap(cellsOf)];
    },
  };
}
