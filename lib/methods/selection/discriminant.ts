// Chooses the features that the self-tuning classifier relies on most.
import { countingUp } from '../../core/matrix.js';
import type { GroupIds } from '../../data/groups.js';
import { fitClassifier } from '../classifier/fit.js';
import { takeColumns, unweighted, type WeightedSample } from './columns.js';
import type { SelectionProblem } from './methods.js';

// Among thousands of features, those that say the same share their weight and rank low together.
// Refitting on fewer lets the best of them stand out.
const stages = [400, 200, 100, 50, 30];

export async function byDiscriminant(
  { backend, x, labels, count, settings }: SelectionProblem,
  groups: GroupIds | undefined,
): Promise<WeightedSample> {
  const sizes = [...stages.filter((size) => size > count && size < x.cols), count];
  let kept = countingUp(x.cols);
  for (const [stage, size] of sizes.entries()) {
    const rest = stage === 0 ? x : await takeColumns(backend, x, unweighted(kept));
    const model = await backend.progress.within(0.5 + (0.5 * (stage + 1)) / sizes.length, () =>
      fitClassifier(rest, labels.codes, {
        kernel: 'linear',
        seed: settings.seed,
        groups,
        ...backend.nestedCall,
      }),
    );
    const before = kept;
    kept = Int32Array.from(model.topFeatures(size), ({ index }) => before[index]);
  }
  return unweighted(kept);
}
