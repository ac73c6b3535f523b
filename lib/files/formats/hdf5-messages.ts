// What passes between the reader of an HDF5 file and the thread that holds it open.

export type Attribute = string | number | (string | number)[];

/** A group, or an array. */
export interface Hdf5Node {
  path: string;
  /** Those that hold words or numbers. One that refers to another node holds its path. */
  attributes: Partial<Record<string, Attribute>>;
  /** The names of what a group holds. */
  members?: string[];
  /** An array's sizes. */
  shape?: number[];
  holds?: 'numbers' | 'texts' | 'booleans' | 'records' | 'other';
  /** Whether `Float32Array` holds every value exactly. */
  fitsFloat32?: boolean;
  /** The bytes that one value takes in the file. */
  itemBytes?: number;
  /** The names of its records' fields. */
  fields?: string[];
  /** So many rows are packed together. */
  chunkRows?: number;
}

/** Asks for the rows from `begin` to before `end`. Texts must be asked for in order, from row 0. */
export interface SliceRequest {
  ask: 'numbers' | 'texts';
  path: string;
  begin: number;
  end: number;
  /** In a list of records. */
  field?: string;
}

export type Request = SliceRequest | { ask: 'node'; path: string };

export type Failure =
  | { kind: 'no library' | 'other file'; detail?: undefined }
  | { kind: 'no filter' | 'damaged'; detail: string };

export type Answer = { value: unknown; failure?: undefined } | { failure: Failure };
