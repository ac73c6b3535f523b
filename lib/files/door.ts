// Which files a read may open. A job's fingerprint and a worker's root both rely on this list.
import { lstat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** Turns a path into one that may be used, or throws. Every file that a reader opens passes it. */
export type Locate = (path: string) => Promise<string>;

/** For each kind of companion, the names that it may have beside a data file, the likeliest first. */
const companionNames = {
  // Mulan keeps yeast.xml beside yeast.arff and yeast-train.arff.
  mulan(name: string): string[] {
    const stem = name.replace(/\.arff(\.gz)?$/i, '');
    return [stem, stem.replace(/[-_.](train|test).*$/i, '')].map((each) => `${each}.xml`);
  },
  barcodes: (name: string): string[] => besideMatrix(name, ['barcodes.tsv']),
  genes: (name: string): string[] =>
    besideMatrix(name, ['features.tsv', 'genes.tsv', 'peaks.bed', 'motifs.tsv']),
};

/** 10x Genomics keeps barcodes.tsv beside matrix.mtx. GEO puts one prefix before both. */
function besideMatrix(name: string, lists: string[]): string[] {
  const prefix = /^(.*)matrix\.mtx(\.gz)?$/.exec(name)?.[1];
  if (prefix === undefined) return [];
  return lists.flatMap((list) => [`${prefix}${list}`, `${prefix}${list}.gz`]);
}

type Companion = keyof typeof companionNames;

/** A file that nobody named, and that belongs to the data file at `path`. No link is followed. */
export async function findCompanion(path: string, kind: Companion): Promise<string | undefined> {
  for (const name of companionNames[kind](basename(path))) {
    const candidate = join(dirname(path), name);
    if (await lstat(candidate).catch(() => undefined)) return candidate;
  }
  return undefined;
}

/** All the files beside `path` that reading it may open. */
export async function companionsOf(path: string): Promise<string[]> {
  const kinds = Object.keys(companionNames) as Companion[];
  const found = await Promise.all(kinds.map((kind) => findCompanion(path, kind)));
  return found.filter((companion) => companion !== undefined);
}
