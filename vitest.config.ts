import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: {
    alias: { '#platform': fileURLToPath(new URL('lib/platform/node.ts', import.meta.url)) },
  },
  test: {
    include: ['test/**/*.test.ts'],
    // These need a tarball: npm run test:installed
    exclude: ['test/installed'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
