import type { Label } from '../../core/labels.js';
import type { Data } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { listNames } from '../../io/file-errors.js';
import {
  detectorChecks,
  fitSubspaceDetector,
  type SubspaceDetector,
} from '../../subspace/detector.js';
import { refuseFlags, seedFlag, sketchFlags } from '../flags.js';
import { predictionRows } from '../rows.js';
import { aligned } from '../session.js';
import { classesLine } from './classification.js';
import { judgedByRefitting } from './refitting.js';
import type { Task, Work } from './task.js';
import { withoutFolds } from './validation.js';

function fit(X: Data, y: Label[], { data, options, session }: Work): Promise<SubspaceDetector> {
  const { featureNames } = data;
  return fitSubspaceDetector(X, y, { ...withoutFolds(options), featureNames, ...session.call });
}

export const subspaceTask: Task<SubspaceDetector> = {
  name: 'subspace',
  kind: 'subspace-detector',
  flags: {
    dimension: { value: 'N', help: "the most dimensions of a class's subspace" },
    ...sketchFlags,
    seed: seedFlag,
  },
  check: (options) => readOptions(withoutFolds(options), detectorChecks),
  ...judgedByRefitting(fit, async (...parts) =>
    (await import('../../report/detector-page.js')).detectorPage(...parts),
  ),

  describe: ({ classes, cols, dimensions }) => ({
    json: { features: cols, classes, dimensions: [...dimensions] },
    lines: aligned([
      ['Features', cols],
      classesLine(classes),
      ['Dimensions', listNames([...dimensions])],
    ]),
  }),

  inputs: ({ cols, featureNames, classes }) => ({ cols, featureNames, classes }),

  async predict(model, { data, options, session }) {
    refuseFlags(options, ['probabilities'], 'to a subspace detector');
    return predictionRows(await model.predict(data.X, session.call));
  },
};
