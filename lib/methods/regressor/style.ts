// How the search for a measurement differs from that for classes. docs/regression.md has the reasons.
import { derivations } from '../../features/derived/index.js';
import { slopeVariants } from '../../features/derived/slopes.js';
import type { SearchStyle } from '../../search/style.js';

const { slopes } = derivations;

export const regressionStyle: SearchStyle = {
  derivations: {
    ...derivations,
    slopes: {
      ...slopes,
      variants: () => [...slopeVariants(), ...slopeVariants({ keepsSize: true })],
      triesRbf: 'unasked',
    },
  },
  unasked: ['ranks', 'logs', 'slopes'],
  // A measurement bends more gently than a boundary, and a wide RBF needs a smaller λ.
  rbf: { widening: 4, exponents: [-8, 1], followsLinear: true, needsLead: ['ranks'] },
  // A strong ridge only moves predictions towards the mean, which is right where the features say little.
  penaltyForStronger: 0,
  triesHalfStep: true,
};
