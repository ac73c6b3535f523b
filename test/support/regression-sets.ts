// The public sets whose target is a measurement.
import { join } from 'node:path';
import { readDataset } from '../../lib/index.js';
import { seeded } from './generate.js';
import { sharedData, takeRows } from './shared-data.js';

export const regressionSets = {
  'aquatic-toxicity': 'chem',
  riboflavin: 'omics',
  'gasoline-octane': 'spectra',
  'peach-brix': 'spectra',
  'soil-nitrogen': 'spectra',
  'tecator-fat': 'spectra',
};

export function pathOfSet(name: string) {
  return join(sharedData, `sets/reg-${regressionSets[name]}__${name}.npz`);
}

/** The rows, one of each group, are shuffled, and two of every five are tested. */
export async function shuffledSplits(name: string, count: number) {
  const groups = name === 'tecator-fat' ? 'groups' : undefined;
  const all = await readDataset(pathOfSet(name), { measurement: true, groups, missing: 'keep' });
  const firsts = [...all.y.keys()].filter(
    (i) => !groups || all.groups.indexOf(all.groups[i]) === i,
  );
  return Array.from({ length: count }, (_, draw) => {
    const order = seeded(draw + 1)
      .shuffled(firsts.length)
      .map((place) => firsts[place]);
    const part = (isTest) =>
      takeRows(
        { X: all.X, y: all.y },
        order.filter((_, place) => [1, 3].includes(place % 5) === isTest),
      );
    return { train: part(false), test: part(true) };
  });
}
