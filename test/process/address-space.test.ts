import { expect, test } from 'vitest';
import { runProgram } from '../support/child.js';

const printSize = `import('fisher-sketch').then(() =>
  console.log(/VmSize:\\s+(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'latin1'))[1]))`;
// AddressSanitizer reserves terabytes.
const canLimit = process.platform === 'linux' && !process.env.LD_PRELOAD?.includes('asan');

test.runIf(canLimit).each([
  [150, /js/],
  [330, /js|native/],
  [600, /native/],
])('with %i MB of address space to spare, calls end', async (spare, backend) => {
  const kilobytes = Number((await runProgram([process.execPath, '-e', printSize])).stdout);
  const limited = `ulimit -c 0; ulimit -v ${kilobytes + 1024 * spare}; exec "$0" "$1"`;
  const script = 'test/process/scripts/small-address-space.js';
  const { status, stdout } = await runProgram(['sh', '-c', limited, process.execPath, script], {
    timeout: 30_000,
  });
  expect(status).toBe(0);
  const outcome = JSON.parse(stdout);
  expect(outcome).toMatchObject({ backend: expect.stringMatching(backend), lpsvm: 'TOO_LARGE' });
  for (const fit of outcome.fits) expect(spare < 600 ? [1, 'TOO_LARGE'] : [1]).toContain(fit);
});
