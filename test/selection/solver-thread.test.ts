import { expect, it } from 'vitest';
import { runScript } from '../support/child.js';

it('lpsvm answers where a worker drops its early messages, as on Deno', async () => {
  const outcome = await runScript('late-listener', [], { timeout: 30_000 });
  expect(outcome).toMatchObject({ status: 0, stdout: '2\n' });
});
