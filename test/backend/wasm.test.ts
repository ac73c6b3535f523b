// What only the WebAssembly backend can get wrong. Its kernels are tested with every engine's.
import { expect, test, vi } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { denseRowGram } from '../../lib/backend/kernels/dense-gram.js';
import { denseTimes } from '../../lib/backend/kernels/dense-products.js';
import { instantiate, Workspace } from '../../lib/backend/wasm/module.js';
import { zeros } from '../../lib/core/matrix.js';
import { fitRfda } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range, toDense } from '../support/naive.js';

test('fits that take turns, and grow the memory under each other, stay right', async () => {
  const sets = range(6).map((k) => blobs({ rows: 60 + 50 * k, cols: 1500 - 200 * k }));
  const fitAll = (backend) =>
    Promise.all(sets.map(({ X, y }) => fitRfda(X, y, { backend, tolerance: 1e-10 })));
  const [found, expected] = [await fitAll('wasm'), await fitAll('native')];
  for (const [k, { projection }] of found.entries())
    expect(distance(projection, expected[k].projection)).toBeLessThan(1e-8);
});

test('a kernel that is aborted gives its memory back', async () => {
  const release = vi.spyOn(Workspace.prototype, 'release');
  const controller = new AbortController();
  const backend = new Backend({ backend: 'wasm', signal: controller.signal });
  const x = toDense(seeded(1).matrix(300, 3000));
  await backend.breathe();
  const running = backend.run(denseRowGram, { x, center: true, out: zeros(300, 300) });
  setImmediate(() => setImmediate(() => controller.abort('stop')));
  await expect(running).rejects.toBe('stop');
  expect(release).toHaveBeenCalledOnce();
  release.mockRestore();
});

test('memory that cannot be had is a coded error', async () => {
  const space = new Workspace(instantiate());
  for (const length of [2 ** 29, 2 ** 40])
    await expectFailure(() => space.doubles(length), 'TOO_LARGE', /WebAssembly's memory/);
});

test('X may be larger than the 4 GB that WebAssembly can address', async () => {
  // Pages that are never written take no memory.
  const x = zeros(5400, 100_000);
  x.data[x.data.length - 1] = 3;
  const m = zeros(x.cols, 1);
  m.data[x.cols - 1] = 2;
  const out = zeros(x.rows, 1);
  await new Backend({ backend: 'wasm' }).run(denseTimes, { x, m, out });
  expect([...out.data]).toEqual([...new Array(x.rows - 1).fill(0), 6]);
});
