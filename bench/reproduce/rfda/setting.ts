// The setting of the paper's section 4, with all that its trials can share.
import type { Backend } from '../../../dist/backend/backend.js';
import { trainingLabels } from '../../../dist/core/encode-labels.js';
import type { EncodedLabels } from '../../../dist/core/labels.js';
import { columnRange, type Matrix } from '../../../dist/core/matrix.js';
import { openOperator } from '../../../dist/operator/open.js';
import type { DataOperator } from '../../../dist/operator/operator.js';
import { classTargets } from '../../../dist/ridge/class-targets.js';
import { resolveSketch } from '../../../dist/scores/resolve-sketch.js';
import { isWide } from '../../../dist/operator/operator.js';
import { smallerGram, spectrumOf } from '../../../dist/scores/spectrum.js';
import type { SketchSpec } from '../../../dist/sketch/spec.js';
import type { Labelled } from './data.js';

export const paperLambda = 10;
export const paperSize = 5000;
export const paperKinds = ['countsketch', 'srht', 'uniform', 'leverage', 'ridge-leverage'] as const;

export interface Opened {
  operator: DataOperator;
  labels: EncodedLabels;
  targets: Matrix;
}

const preparation = { center: true, standardize: false };

export async function open(backend: Backend, { X, y }: Labelled): Promise<Opened> {
  const operator = await openOperator(backend, X, preparation);
  if (!isWide(operator)) throw new Error('The experiments need more columns than rows.');
  const labels = await backend.perform(trainingLabels(y, X.rows));
  return { operator, labels, targets: await backend.perform(classTargets(labels)) };
}

/** The paper's sketches at the paper's size. Their scores are found once, for any size and seed. */
export async function paperSketches(operator: DataOperator, lambda: number): Promise<SketchSpec[]> {
  const defaults = { size: paperSize, seed: 0, lambda: () => Promise.resolve(lambda) };
  const sketches: SketchSpec[] = [];
  for (const kind of paperKinds) sketches.push(await resolveSketch(operator, { kind }, defaults));
  return sketches;
}

/**
 * A = UΣVᵀ as the small matrix UΣ, but still sketched from A. The solver then takes the same steps
 * with VᵀG in place of G, which has the same errors, and no step reads the data.
 */
export async function inRowSpace(
  full: DataOperator,
): Promise<{ operator: DataOperator; squaredValues: Float64Array }> {
  const { values, vectors } = await spectrumOf(full, await smallerGram(full), paperLambda);
  const small = columnRange(vectors, 0, values.length, (k) => Math.sqrt(values[k]));
  const operator = await openOperator(full.backend, small, preparation);
  operator.sketched = (sketch) => full.sketched(sketch);
  return { operator, squaredValues: values };
}
