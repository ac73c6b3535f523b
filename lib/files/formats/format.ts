import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import type { Folder } from './folder.js';

/** Options that change which numbers come back. One that a format cannot obey is refused. */
export const limitedOptions = [
  'label',
  'id',
  'ignore',
  'features',
  'text',
  'fields',
  'transpose',
  'array',
] as const;

/** All that the rest of the package knows of one format. */
export interface Format {
  /** Its name in the help. */
  title: string;
  /** Matches the first bytes, read as Latin-1. They outrank the file's name. */
  magic?: RegExp;
  /** Where formats share their first bytes and the name does not decide, this must match too. */
  telltale?: RegExp;
  extensions: readonly string[];
  /** For a file whose name says nothing. It gets the first lines, without comments. */
  looksLike?(lines: readonly string[]): boolean;
  obeys: readonly (typeof limitedOptions)[number][];
  /** Whether the labels may be named by a Mulan XML file. */
  takesMulanLabels?: boolean;
  /** Each reader imports its parser, so that only those in use are loaded. */
  read(source: Source, job: ReadJob): Promise<Contents>;
  folder?: {
    /** What such a folder holds, for the help. */
    title: string;
    /** Whether a folder is one of this format. The first that fits wins. */
    fits(folder: Folder, job: ReadJob): boolean | Promise<boolean>;
    read(folder: Folder, job: ReadJob): Promise<Contents>;
  };
  /** It is left out of the help's list of files. */
  isChieflyFolder?: boolean;
}
