// Takes rows out of running sums, and refuses what leaves sums that no rows could have.
import { cholesky, copyOf, multiply, scaleRows } from '../../backend/algebra.js';
import type { Backend } from '../../backend/backend.js';
import { mirror } from '../../backend/kernels/elementwise.js';
import { describe, type FisherSketchError, invalidArgument } from '../../core/errors.js';
import { counted } from '../../core/printable.js';
import { leaveSpare } from '../../core/spares.js';
import { eachIndex, type Steps } from '../../core/steps.js';
import { bestOrigin } from './origin.js';
import type { RunningSums } from './state.js';
import { discard, spare } from './memory.js';
import {
  centredSquares,
  columnSumsOf,
  combined,
  constantColumns,
  forClasses,
  movedTo,
  nonZerosOf,
  placesAmong,
  totalOf,
} from './sums.js';

// What is within so many times the estimated rounding is no proof of a mistake.
const leeway = 1000;

function neverAdded(evidence: string): FisherSketchError {
  return invalidArgument(
    `Not all of these rows were added: ${evidence}. Nothing was removed. Give each row with the values, label and weight that it was added with.`,
  );
}

function requireEnoughRows(state: RunningSums, { classes, counts }: RunningSums): void {
  placesAmong(state.classes, classes).forEach((place, k) => {
    const held = place < 0 ? 0 : state.counts[place];
    if (held >= counts[k]) return;
    throw neverAdded(
      `the class ${describe(classes[k])} has ${counted(held, 'row')}, and ${counts[k]} would go`,
    );
  });
}

/** A class without rows has neither weight nor sums, and any other has weight. */
function requireSoundClasses(state: RunningSums): Steps {
  const { classes, counts, sizes, sums, classRounding, columnRounding } = state;
  return eachIndex(classes.length, 8 * sums.cols, (k) => {
    const name = describe(classes[k]);
    if (counts[k] > 0) {
      if (sizes[k] > classRounding[k]) return;
      throw invalidArgument(
        `The class ${name} would keep rows, but no weight beyond rounding. Nothing was removed. Either these weights are not those that were added, or the rest are lost beside them: then add the rest to a new accumulator.`,
      );
    }
    if (Math.abs(sizes[k]) > leeway * classRounding[k])
      throw neverAdded(
        `the class ${name} would have no rows, but a weight of ${Number(sizes[k].toPrecision(6))}`,
      );
    const allowed = leeway * Math.sqrt(classRounding[k]);
    // Squares below the least double leave no rounding on record.
    const odd = columnRounding.findIndex(
      (rounding, j) =>
        Math.abs(sums.data[k * sums.cols + j]) > allowed * Math.sqrt(rounding + 1e-300),
    );
    if (odd >= 0)
      throw neverAdded(`the class ${name} would have no rows, but a sum in column ${odd}`);
  });
}

/** The scatter within classes is negative in no direction, and a constant column has none at all. */
async function requireSoundScatter(backend: Backend, state: RunningSums): Promise<void> {
  const { sizes, sums, classRounding, columnRounding } = state;
  const { cols } = sums;
  const means = await scaleRows(
    backend,
    sizes.map((size) => 1 / size),
    sums,
  );
  const rounding = columnRounding.slice();
  await backend.forEach(sizes.length, 2 * cols, (k) => {
    for (let j = 0; j < cols; j++) rounding[j] += classRounding[k] * means.data[k * cols + j] ** 2;
  });
  const within = await copyOf(backend, state.products, spare(cols));
  await backend.run(mirror, { m: within });
  await multiply(backend, means, sums, { transposeA: true, alpha: -1, beta: 1, out: within });
  const centred = centredSquares(state, await columnSumsOf(backend, state));
  constantColumns(state).forEach((isConstant, j) => {
    // The rounding of all the other columns may add up against this one.
    const allowed = (leeway + cols) * rounding[j];
    within.data[j * cols + j] += allowed > 1e-280 ? allowed : 1;
    if (!(within.data[j * cols + j] > 0))
      throw neverAdded(`column ${j} would have a negative variance`);
    if (isConstant && centred[j] > allowed + 1e-280)
      throw neverAdded(`column ${j} would have one value, and yet a variance`);
  });
  if (!(await cholesky(backend, within, { out: within })))
    throw neverAdded('some sum of columns would have a negative variance');
  leaveSpare(within.data);
}

/** The sums of the rows that are left, or undefined if none is. */
export async function without(
  backend: Backend,
  state: RunningSums | undefined,
  gone: RunningSums,
): Promise<RunningSums | undefined> {
  if (!state) throw neverAdded('the accumulator is empty');
  requireEnoughRows(state, gone);
  const difference = await combined(backend, state, -1, gone);
  await backend.perform(requireSoundClasses(difference));
  const classes = difference.classes.filter((_, k) => difference.counts[k] > 0);
  if (classes.length === 0) {
    if (difference.prints.every((word) => word === 0)) return undefined;
    throw neverAdded('no row would be left, but some values would');
  }
  const rest = await backend.perform(forClasses(difference, classes));
  // A count below 0 has wrapped round to a huge one.
  const rows = totalOf(rest.counts);
  const odd = nonZerosOf(rest).findIndex((count) => count > rows);
  if (odd >= 0)
    throw neverAdded(`column ${odd} would have a negative count of zeros, or of other values`);
  await requireSoundScatter(backend, rest);
  // The old origin may be a copy of a row that was to be forgotten.
  const origin = bestOrigin(rest, await columnSumsOf(backend, rest));
  const result = await movedTo(backend, rest, origin);
  discard(rest, result);
  return result;
}
