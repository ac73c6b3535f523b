import type { Label } from '../core/labels.js';
import { requireOneEach } from '../core/options.js';
import type { Classifier } from '../evaluation/learner.js';
import { priorsAmong } from '../methods/classifier/options.js';
import { type Method, methods, type TaskName } from './tasks.js';

/** A task for folds, whose training rows may lack some of `classes`, and so need fewer priors. */
export function foldMethod(
  task: TaskName,
  options: object,
  classes: readonly Label[],
): Method<Classifier> {
  const method = methods[task](options);
  const { priors } = method.settings;
  if (priors === undefined || priors === 'uniform') return method;
  requireOneEach(priors, 'priors', classes.length, 'classes');
  const fit: Method<Classifier>['learner']['fit'] = (examples, call) => {
    const present = new Set(examples.y);
    const places = [...classes.keys()].filter((k) => present.has(classes[k]));
    return methods[task]({
      ...options,
      priors: priorsAmong(Array.from(priors), places),
    }).learner.fit(examples, call);
  };
  return { ...method, learner: { fit } };
}
