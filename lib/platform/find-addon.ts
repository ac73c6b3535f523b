import { fileURLToPath } from 'node:url';
import findBinary from 'node-gyp-build';

/** Loads the binary that was built in this package, or else the prebuilt one. */
export function findAddon(): unknown {
  return findBinary(fileURLToPath(new URL('../..', import.meta.url)));
}
