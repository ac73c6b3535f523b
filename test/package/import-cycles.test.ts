import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/child.js';

test('no module of the library imports itself, even by way of a dynamic import', () => {
  const cleared = new Set();
  const visit = (file, trail) => {
    if (cleared.has(file)) return;
    expect(trail).not.toContain(file);
    const imports = readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g);
    for (const [, path] of imports) visit(join(dirname(file), `${path}.ts`), [...trail, file]);
    cleared.add(file);
  };
  for (const file of readdirSync(`${projectRoot}lib`, { recursive: true }))
    if (file.endsWith('.ts')) visit(join(projectRoot, 'lib', file), []);
  expect(cleared.size).toBeGreaterThan(100);
});
