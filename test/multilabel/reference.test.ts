import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fitMultiLabel, microF1, readDataset } from '../../lib/index.js';
import { toRows } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { hasSharedData, sharedData } from '../support/shared-data.js';
import { naiveF1 } from './oracle.js';

const { folder } = scratch();

describe.skipIf(!hasSharedData)('public data', () => {
  it("has the micro-F1 of scikit-learn's one-against-rest LinearSVC on bibtex, with the hinge", async () => {
    const [train, test] = await Promise.all(
      ['train', 'test'].map((part) =>
        readDataset(join(sharedData, `multilabel/bibtex-${part}.arff`)),
      ),
    );
    const model = await fitMultiLabel(train.X, train.Y, { method: 'hinge' });
    expect(microF1(test.Y, await model.predict(test.X))).toBeGreaterThanOrEqual(0.4133);
  });

  it.each([
    ['Corel5k', '-sparse', 0.287, 0.17],
    ['bibtex', '', 0.485, 0.381],
    ['emotions', '', 0.662, 0.652],
    ['yeast', '', 0.64, 0.609],
  ])(
    'reaches the reference Example-F1 on %s',
    async (name, suffix, byDefault, byPaper) => {
      const [train, test] = await Promise.all(
        ['train', 'test'].map((part) =>
          readDataset(join(sharedData, `multilabel/${name}-${part}${suffix}.arff`)),
        ),
      );
      const score = async (options) => {
        const model = await fitMultiLabel(train.X, train.Y, options);
        return naiveF1(toRows(test.Y), toRows(await model.predict(test.X)));
      };
      expect(Math.abs((await score({})) - byDefault)).toBeLessThan(0.01);
      const paper = { lambda: 0, center: false, metric: 'euclidean', threshold: 0.5 };
      expect(Math.abs((await score(paper)) - byPaper)).toBeLessThan(0.01);
    },
    120_000,
  );

  it("prints our Corel5k rows beside the paper's", () => {
    const command = [
      '--import',
      'tsx',
      'bench/reproduce/run.ts',
      'multilabel',
      '--smoke',
      '--out',
      folder,
    ];
    const { stdout } = spawnSync(process.execPath, command, { encoding: 'utf8' });
    expect(stdout).toMatch(/gaussian 256 +\| 0\.009\d* +\| 0\.0095 +\| 0\.0[3-8]\d* +\| 0\.0475/);
    expect(stdout).toMatch(/srht 256 /);
  });
});
