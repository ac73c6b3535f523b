import { freemem, totalmem } from 'node:os';
import { freeAddressSpace } from './address-space.js';
import { readSystemFile } from './system-file.js';

// V8 ends the process if its own heap cannot grow, so this much address space is left to it.
const heapReserveBytes = 64 * 2 ** 20;

// Where each version of cgroups keeps its memory controller. A machine with both uses version 1.
const cgroupVersions = [
  {
    membership: /^\d+:(?:[^:]*,)?memory(?:,[^:]*)?:(.*)$/m,
    mount: '/sys/fs/cgroup/memory',
    limit: 'memory.limit_in_bytes',
    usage: 'memory.usage_in_bytes',
  },
  {
    membership: /^0::(.*)$/m,
    mount: '/sys/fs/cgroup',
    limit: 'memory.max',
    usage: 'memory.current',
  },
];

/** The bytes of file cache in a cgroup's memory.stat. Version 1 counts subgroups only in `total_`. */
function cachedBytes(stat: string): number {
  const totals = [...stat.matchAll(/^total_(?:in)?active_file (\d+)$/gm)];
  const lines = totals.length > 0 ? totals : [...stat.matchAll(/^(?:in)?active_file (\d+)$/gm)];
  return lines.reduce((sum, [, bytes]) => sum + Number(bytes), 0);
}

/** What the process's cgroup and those above it leave. Cache counts as free: the kernel gives it up. */
function freeInCgroups(): number {
  const memberships = readSystemFile('/proc/self/cgroup');
  const { membership, mount, limit, usage } =
    cgroupVersions.find((version) => version.membership.test(memberships)) ?? cgroupVersions[1];
  const names = (membership.exec(memberships)?.[1] ?? '').split('/').filter(Boolean);
  // From the process's own group up. A container may see its group as the root, and no other.
  const groups = Array.from({ length: names.length + 1 }, (_, up) =>
    [mount, ...names.slice(0, names.length - up)].join('/'),
  )
    .map((folder) => ({ folder, stat: readSystemFile(`${folder}/memory.stat`) }))
    .filter(({ stat }) => stat !== '');
  // Node.js knows the limits of the process's own group, but schedulers set them further up.
  const own = process.availableMemory() + cachedBytes(groups.at(0)?.stat ?? '');
  const above = groups.slice(1).map(({ folder, stat }) => {
    const [most, used] = [limit, usage].map((name) =>
      parseInt(readSystemFile(`${folder}/${name}`)),
    );
    return Number.isNaN(most - used) ? Infinity : Math.max(0, most - used + cachedBytes(stat));
  });
  return Math.min(own, ...above);
}

/** The least of what the machine, the process's cgroups and its `ulimit` leave free. */
export function freeMemory(): number {
  // macOS calls little of its memory free, and finds the rest when asked.
  const machine = process.platform === 'darwin' ? totalmem() : freemem();
  if (process.platform !== 'linux') return machine;
  return Math.min(machine, freeInCgroups(), Math.max(0, freeAddressSpace() - heapReserveBytes));
}
