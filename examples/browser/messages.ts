// What the page and its worker say to each other.
import type { RankedFeature } from 'fisher-sketch';

export interface Request {
  file: File;
  /** Without it, the worker guesses. */
  labelColumn?: string;
}

/** A held-out row, along the model's two strongest directions. Two classes have only one. */
export interface Point {
  label: string;
  first: number;
  second?: number;
}

export interface Result {
  summary: string;
  notes: string[];
  points: Point[];
  features: RankedFeature[];
  modelBytes: Uint8Array;
}

export type Reply =
  | { kind: 'columns'; candidates: string[]; chosen: string }
  | { kind: 'progress'; fraction: number }
  | { kind: 'result'; result: Result }
  | { kind: 'failure'; message: string };
