import { spawnSync } from 'node:child_process';

/** Empty where there is no Chromium. */
export const chromiumPath = spawnSync('sh', ['-c', 'command -v chromium'])
  .stdout?.toString()
  .trim();
if (!chromiumPath && process.env.CI === 'true') throw new Error('CI needs chromium');
