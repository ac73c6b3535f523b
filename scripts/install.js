// Runs when the package is installed. Without a prebuilt binary that loads, it builds one against
// the system's OpenBLAS. It never fails, since the other backends need no binary, and it never
// touches system packages.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

// In another process, since a binary for another system can crash on loading.
function addonLoads() {
  const probe = "import('./dist/platform/find-addon.js').then(({ findAddon }) => findAddon())";
  return spawnSync(process.execPath, ['-e', probe], { cwd: root }).status === 0;
}

// A checkout builds through scripts/setup.js.
const isCheckout = existsSync(new URL('setup.js', import.meta.url));

const wantsAddon =
  process.platform !== 'win32' && !['js', 'wasm'].includes(process.env.FISHER_SKETCH_BACKEND ?? '');

if (!isCheckout && wantsAddon && !addonLoads()) {
  spawnSync('node-gyp rebuild --jobs max', { cwd: root, stdio: 'inherit', shell: true });
  if (!addonLoads())
    console.warn('fisher-sketch: the native addon was not built, so a slower backend will run.');
}
