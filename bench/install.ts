import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Installs the system packages for one purpose in scripts/setup/system-packages.js, if it can. */
export function installFor(purpose: 'bench' | 'queue'): boolean {
  const setup = fileURLToPath(new URL('../scripts/setup.js', import.meta.url));
  return spawnSync('node', [setup, purpose], { stdio: 'inherit' }).status === 0;
}
