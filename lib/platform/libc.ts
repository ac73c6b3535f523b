import { readSystemFile } from './system-file.js';

/** The C library that this Linux process runs on, if it is one of these. */
export function libcInUse(): 'glibc' | 'musl' | undefined {
  const mappedFiles = readSystemFile('/proc/self/maps');
  if (mappedFiles !== '') return libcAmong(mappedFiles);
  // Sure, but slow.
  const { header, sharedObjects } = process.report.getReport() as {
    header: object;
    sharedObjects: string[];
  };
  return 'glibcVersionRuntime' in header ? 'glibc' : libcAmong(sharedObjects.join('\n'));
}

function libcAmong(files: string): 'glibc' | 'musl' | undefined {
  // musl comes first, since Alpine's gcompat gives it a libc.so.6 too.
  if (/\/(ld-musl-|libc\.musl-|[\w-]*musl\/(lib\/)?libc\.so)/.test(files)) return 'musl';
  return /\/libc(\.so\.6|-2\.\d+\.so)\b/.test(files) ? 'glibc' : undefined;
}
