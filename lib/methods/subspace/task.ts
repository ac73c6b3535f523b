import type { Data } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { seedFlag, sketchFlags } from '../flags.js';
import type { Task } from '../task.js';
import { detectorMethod, type DetectorSettings, type SubspaceDetector } from './detector.js';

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
