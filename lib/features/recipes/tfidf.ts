import { weightOfAll } from '../../core/total-weight.js';
import type { Recipe } from '../stage.js';
import { fillBeforeRoot } from '../stages/fill.js';
import { scaleBy } from '../stages/scale.js';
import { signedRoot, unitRows } from '../stages/switches.js';

const byRarity = scaleBy(
  (profile, j) => 1 + Math.log((1 + weightOfAll(profile)) / (1 + profile.nonZeros[j])),
);

export const tfidf: Recipe = {
  stages: [fillBeforeRoot, signedRoot, byRarity, unitRows],
  summary: 'square roots are taken, rare features count more, and rows are scaled to one length',
  penalty: 1,
  order: 3,
  triedOn: ['numbers', 'texts'],
  refusesNegatives: true,
};
