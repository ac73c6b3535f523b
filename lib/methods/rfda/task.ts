import { brief } from '../../core/printable.js';
import type { InputMatrix } from '../../operator/open.js';
import { type Flags, priorsFlag, seedFlag, sketchFlags } from '../flags.js';
import type { Task } from '../task.js';
import { rfdaMethod } from './fit.js';
import type { RfdaModel } from './model.js';
import type { RfdaSettings } from './options.js';

const flags: Flags = {
  lambda: { value: 'X', help: 'the ridge, above 0, or "cv" (default: from the data)' },
  shrinkage: { value: 'X', help: "instead of --lambda: scikit-learn's, between 0 and 1" },
  standardize: { help: 'scale the features to unit variance' },
  priors: priorsFlag,
  classifier: { value: 'NAME', help: 'gaussian (default) or knn' },
  neighbors: { value: 'N', help: 'the rows that vote in knn (default: 5)' },
  solver: { value: 'NAME', help: 'auto (default), exact, pcg or iterative' },
  ...sketchFlags,
  resample: { help: 'draw a fresh sketch at every step' },
  tolerance: { value: 'X', help: 'on the relative error (default: 1e-6)' },
  maxIterations: { value: 'N', help: 'give up after this many steps' },
  iterations: { value: 'N', help: 'run exactly this many steps' },
  seed: seedFlag,
};

export const rfdaTask: Task<RfdaModel, RfdaSettings, InputMatrix> = {
  ...rfdaMethod,
  flags,
  usesGroups: ({ lambda }) => lambda === 'cv',
  warnings: ({ report }) => [
    ...(report.converged ? [] : ['Warning: the solver stopped short of its tolerance.']),
    ...(report.notes ?? []),
  ],
  weights: ({ projection }) => ({ weights: projection }),
  directions: ({ eigenvalues }) => eigenvalues.length,

  describe({ mean, lambda, classifier, eigenvalues, report }) {
    const steps = report.iterations > 0 ? `, ${report.iterations} steps` : '';
    return {
      features: mean.length,
      json: { lambda, classifier, eigenvalues: [...eigenvalues], report },
      facts: [
        ['Lambda', brief(lambda)],
        ['Classifier', classifier],
        ['Solver', `${report.solver}${steps}, ${report.backend} backend`],
      ],
    };
  },
};
