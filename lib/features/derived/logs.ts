import { atOnce } from '../../core/steps.js';
import { logsStage } from '../stages/logs.js';
import { type Derivation, mostCopiedValues } from './derivation.js';

export const logs: Derivation = {
  variants: () => [{ ...logsStage, learn: () => atOnce({}) }],
  summary: "each value is replaced by its logarithm, less its row's mean of those",
  preprocess: 'none',
  penalty: 3,
  ofCurves: false,
  dropsNegatives: true,
  mostValues: mostCopiedValues,
  triesRbf: 'named',
};
