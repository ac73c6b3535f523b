import { readSystemFile } from './system-file.js';

/** Whether this Linux process runs on glibc, and not on another C library such as musl. */
export function usesGlibc(): boolean {
  const mappedFiles = readSystemFile('/proc/self/maps');
  if (mappedFiles !== '') return /\/libc(\.so\.6|-2\.\d+\.so)\b/.test(mappedFiles);
  // Sure, but slow.
  const { header } = process.report.getReport() as { header: object };
  return 'glibcVersionRuntime' in header;
}
