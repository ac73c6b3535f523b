// Prints the addon's sources, one a line: the one list that CMakeLists.txt and binding.gyp share.
import { readdirSync } from 'node:fs';

const files = readdirSync(new URL('../native', import.meta.url), {
  recursive: true,
  encoding: 'utf8',
});
for (const file of files.sort()) {
  if (file.endsWith('.cpp') && !file.startsWith('wasm')) console.log(`native/${file}`);
}
