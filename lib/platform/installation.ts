import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readSystemFile } from './system-file.js';

export const unbundleRemedy =
  'To get it, mark fisher-sketch as external in your bundler (in Next.js: serverExternalPackages), ' +
  'and install it where the bundle runs.';

interface Places {
  root: string;
  built: string;
  /** By C library, as prebuildify names them. */
  prebuilt: { glibc: string; musl: string };
  highsProgram: string;
  hdf5Program: string;
  laneProgram: string;
}

/**
 * Where the package is, and the files that it opens by path. Tracers such as @vercel/nft read these expressions to
 * learn which files to copy, so each is spelt out. Bundlers leave them alone, unlike `new URL`.
 */
function places(): Places {
  const here = dirname(fileURLToPath(import.meta.url));
  return {
    root: dirname(dirname(here)),
    built: join(here, '../../build/Release/fisher_sketch.node'),
    prebuilt: {
      glibc: join(here, `../../prebuilds/linux-${process.arch}/fisher-sketch.glibc.node`),
      musl: join(here, `../../prebuilds/linux-${process.arch}/fisher-sketch.musl.node`),
    },
    highsProgram: join(here, '../../dist/platform/highs-program.js'),
    hdf5Program: join(here, '../../dist/files/formats/hdf5-program.js'),
    laneProgram: join(here, '../../dist/bundle/lane-program.js'),
  };
}

/** Undefined if a bundler has taken this code out of its package. */
export function installation(): Places | undefined {
  // In a CommonJS bundle, import.meta is empty.
  if (!(import.meta as Partial<ImportMeta>).url?.startsWith('file:')) return undefined;
  const found = places();
  const manifest = readSystemFile(join(found.root, 'package.json'));
  return /"name": *"fisher-sketch"/.test(manifest) ? found : undefined;
}
