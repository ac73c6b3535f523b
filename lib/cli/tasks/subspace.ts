import { readOptions } from '../../core/options.js';
import { learnerOf } from '../../evaluation/learner.js';
import { listNames } from '../../files/file-errors.js';
import {
  detectorChecks,
  fitSubspaceDetector,
  type SubspaceDetector,
} from '../../methods/subspace/detector.js';
import { refuseFlags, seedFlag, sketchFlags } from '../flags.js';
import { predictionRows } from '../rows.js';
import { aligned } from '../session.js';
import { classesLine } from './class-summary.js';
import { byRefitting, classificationTask } from './classification.js';
import type { Task } from './task.js';
import { trainingOptions } from './validation.js';

export const subspaceTask: Task<SubspaceDetector> = {
  name: 'subspace',
  kind: 'subspace-detector',
  flags: {
    dimension: { value: 'N', help: "the most dimensions of a class's subspace" },
    ...sketchFlags,
    seed: seedFlag,
  },
  check: (options) => readOptions(trainingOptions(options), detectorChecks),
  ...classificationTask({
    ...byRefitting<SubspaceDetector>(({ options }) => ({
      learner: learnerOf(fitSubspaceDetector, trainingOptions(options)),
    })),
    page: async (evidence) =>
      (await import('../../report/detector-page.js')).detectorPage(evidence),
  }),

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
