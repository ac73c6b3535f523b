import { expect, test, vi } from 'vitest';
import { memoryLimit } from '../../lib/backend/memory.js';

const system = vi.hoisted(() => ({ files: {} }));
vi.mock('node:fs', async (original) => ({
  ...(await original()),
  readFileSync: (path) => system.files[path] ?? expect.fail(`No ${path}`),
}));
vi.mock('node:os', async (original) => ({ ...(await original()), freemem: () => 64e9 }));

const v1 = '/sys/fs/cgroup/memory';
const nested = { '/proc/self/cgroup': '5:cpu,cpuacct:/\n4:memory:/jobs/7\n0::/\n' };
const cache = (own, total) =>
  `inactive_file ${own}\nactive_file 0\ntotal_inactive_file ${total - 1e8}\ntotal_active_file 100000000\n`;

// Each has what Node.js reports as available, the system's files, and what is truly free.
test.runIf(process.platform === 'linux').each([
  [
    'a nested v1 group full of cache',
    0.01e9,
    {
      ...nested,
      [`${v1}/memory.stat`]: cache(0, 1e8),
      [`${v1}/jobs/7/memory.stat`]: cache(0, 3.89e9),
    },
    3.9e9,
  ],
  [
    'a nested v1 group beside the cache of others',
    2.9e9,
    {
      ...nested,
      [`${v1}/memory.stat`]: cache(20e9, 30e9),
      [`${v1}/jobs/7/memory.stat`]: cache(1e8, 1e8),
    },
    3e9,
  ],
  [
    'a container that sees its v1 group as the root',
    1e9,
    { ...nested, [`${v1}/memory.stat`]: cache(0, 2e9) },
    3e9,
  ],
  [
    'a v2 group',
    1e9,
    {
      '/proc/self/cgroup': '0::/job\n',
      '/sys/fs/cgroup/job/memory.stat': 'file 99\ninactive_file 30\nactive_file 12\n',
    },
    1e9 + 42,
  ],
  [
    'a v2 group whose parent has the limit',
    64e9,
    {
      '/proc/self/cgroup': '0::/job/task\n',
      '/sys/fs/cgroup/job/task/memory.stat': 'active_file 0\n',
      '/sys/fs/cgroup/job/memory.stat': 'active_file 500000000\n',
      '/sys/fs/cgroup/job/memory.max': '4000000000\n',
      '/sys/fs/cgroup/job/memory.current': '1500000000\n',
    },
    3e9,
  ],
  [
    'ulimit -v, less 64 MiB for the heap',
    64e9,
    {
      '/proc/self/limits': `Max data size   unlimited   unlimited   bytes\nMax address space   ${2 ** 31}   unlimited   bytes\n`,
      '/proc/self/status': `VmSize:\t ${2 ** 20} kB\n`,
    },
    2 ** 30 - 2 ** 26,
  ],
])('free memory under %s', (_, available, files, free) => {
  system.files = files;
  vi.spyOn(process, 'availableMemory').mockReturnValue(available);
  expect(memoryLimit()).toBe(free);
});
