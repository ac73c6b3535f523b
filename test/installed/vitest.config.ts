// Tests of the packed library, as users install it. They take minutes, so `npm test` leaves them out.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/installed/*.test.ts'],
    globalSetup: 'test/installed/pack.ts',
    maxWorkers: 2,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
