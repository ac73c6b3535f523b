// Where the search saw only a sample, one more fit leaves some rows out, to see how the model of all rows errs.
import { multiply } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { addToRows } from '../../backend/kernels/elementwise.js';
import type { EncodedLabels } from '../../core/labels.js';
import { countingUp, type Matrix, rowVector } from '../../core/matrix.js';
import type { DataOperator } from '../../operator/operator.js';
import { openViewed } from '../../operator/viewed.js';
import { fewestScoredRows } from '../../search/objective.js';
import { calibrationRows } from '../../search/scope.js';
import type { SearchSetup } from '../../search/setup.js';
import type { RidgeMap, Winner } from './winner.js';

/** The rising `rows` that a `map` has not seen, and what it makes of them. */
export interface Refitted<Map> {
  rows: Int32Array;
  map: Map;
  projected: Matrix;
}

/** `fit` gets the rows that stay. Undefined if too few can be left out. */
export async function refitWithoutSome<Map extends RidgeMap>(
  backend: Backend,
  { groups, seed, isBlank, strata }: SearchSetup & { strata: EncodedLabels },
  { x, view, rowWeights, panels }: Winner<never, Map>['features'],
  fit: (rest: DataOperator, rows: Int32Array) => Promise<Map>,
): Promise<Refitted<Map> | undefined> {
  const held = await backend.perform(calibrationRows(groups, strata, seed));
  const scored = held.filter((row) => !isBlank?.[row]);
  if (scored.length < fewestScoredRows) return undefined;
  const isHeld = new Uint8Array(x.rows);
  for (const row of held) isHeld[row] = 1;
  const rows = countingUp(x.rows).filter((row) => !isHeld[row]);
  const map = await fit(await openViewed(backend, { x, view, rows, rowWeights }, panels), rows);
  // The operator centres the held-out rows by their own mean, and the model must see its own.
  const unseen = await openViewed(backend, { x, view, rows: scored }, panels);
  const projected = await unseen.times(map.projection);
  const offset = (await unseen.statistics()).mean.map((mean, j) => mean - map.mean[j]);
  const shift = await multiply(backend, rowVector(offset), map.projection);
  await backend.run(addToRows, { m: projected, row: shift.data, factor: 1 });
  return { rows: scored, map, projected };
}
