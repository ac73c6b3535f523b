import { expect, test } from 'vitest';
import { runScript } from '../support/child.js';

const memoryLimit = 100e6;

// A new function is tried without any change here. Its own arguments go in scripts/wide-claim.js.
test.each(['native', 'js'])(
  'on %s, no function passes the memory limit for a matrix that only claims to be wide',
  async (backend) => {
    const env = { FISHER_SKETCH_BACKEND: backend };
    const { status, stdout } = await runScript('wide-claim', [String(memoryLimit)], { env });
    const results = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const isWrong = ({ listed, error, growth }) =>
      growth > memoryLimit || error === 'uncoded' || (listed && error && error !== 'TOO_LARGE');
    expect(results.filter(isWrong)).toEqual([]);
    expect(results).toContainEqual(expect.objectContaining({ call: 'selectFeatures 0' }));
    expect(status).toBe(0);
  },
);
