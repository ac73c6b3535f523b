import type { Data } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { seedFlag, sketchFlags } from '../flags.js';
import type { Task } from '../task.js';
import type { SubspaceDetector } from './detector-model.js';
import { detectorMethod, type DetectorSettings } from './detector.js';

export const subspaceTask: Task<SubspaceDetector, DetectorSettings, Data> = {
  ...detectorMethod,
  flags: {
    dimension: { value: 'N', help: "the most dimensions of a class's subspace" },
    ...sketchFlags,
    seed: seedFlag,
  },

  describe: ({ cols, dimensions }) => ({
    features: cols,
    json: { dimensions: [...dimensions] },
    facts: [['Dimensions', listNames([...dimensions])]],
  }),
};
