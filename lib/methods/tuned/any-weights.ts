import type { Backend } from '../../backend/backend.js';
import { weighing } from '../../core/weights.js';
import type { AnyRows } from '../../data/row-forms.js';
import type { OneTarget, TrainingSet } from '../../data/training-set.js';
import { fitWeighted } from '../../data/weighted-set.js';
import { asCopies } from '../../data/weights.js';
import type { TunedState } from './state.js';

type Train<Y, Settings, State> = (
  backend: Backend,
  set: TrainingSet<AnyRows, Y>,
  settings: Settings,
) => Promise<State>;

/**
 * Extends a fit that takes its targets' weights for copies. Weights that are shares would leave it less
 * than a row to go by, so they are raised. Scaling them and λ alike changes no fit.
 */
export function forAnyWeights<
  Y extends OneTarget,
  Settings extends { lambda?: number },
  State extends TunedState,
>(trainOnCopies: Train<Y, Settings, State>): Train<Y, Settings, State> {
  return (backend, all, settings) =>
    fitWeighted(backend, all, async (set) => {
      const { weights } = set.y;
      const mean = weights ? weights.total / weights.each.length : 1;
      if (!weights || mean >= 1) return trainOnCopies(backend, set, settings);
      const y = { ...set.y, weights: await backend.perform(weighing(asCopies(weights))) };
      const lambda = settings.lambda && settings.lambda / mean;
      const state = await trainOnCopies(backend, { ...set, y }, { ...settings, lambda });
      for (const setting of [state.choice, ...state.report.candidates])
        setting.lambda = settings.lambda ?? setting.lambda * mean;
      return state;
    });
}
