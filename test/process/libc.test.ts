import { afterEach, expect, test, vi } from 'vitest';
import { findAddon } from '../../lib/platform/find-addon.js';

const system = vi.hoisted(() => ({ maps: '' }));
// An installed package, with a prebuilt binary and none of its own.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return {
    ...fs,
    existsSync: (path) => !path.includes('build/Release'),
    readFileSync: (path, encoding) =>
      path === '/proc/self/maps' ? system.maps : fs.readFileSync(path, encoding),
  };
});
afterEach(() => vi.restoreAllMocks());

test.runIf(process.platform === 'linux').each([
  ['Alpine', ['/lib/ld-musl-x86_64.so.1', '/usr/lib/libcrypto.so.3'], ['musl']],
  ['Alpine with gcompat', ['/lib/libc.so.6', '/lib/ld-musl-x86_64.so.1'], ['musl']],
  ['Debian 12', ['/usr/lib/x86_64-linux-gnu/libc.so.6'], ['glibc']],
  ['RHEL 8', ['/usr/lib64/libc-2.28.so'], ['glibc']],
  ['Android', ['/apex/com.android.runtime/lib64/bionic/libc.so'], []],
])('only the binary for its C library is tried: %s', (_, files, tried) => {
  system.maps = files.map((file) => `7f00-7f10 r-xp 00000000 08:01 42    ${file}\n`).join('');
  const dlopen = vi.spyOn(process, 'dlopen').mockImplementation(() => expect.fail('no load'));
  expect(findAddon).toThrow(
    expect.objectContaining({ remedy: expect.stringContaining('on Alpine: apk add') }),
  );
  expect(dlopen.mock.calls.map(([, path]) => path.split('.').at(-2))).toEqual(tried);
});
