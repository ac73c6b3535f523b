/** What one thread does in a second: multiply-adds, unless said otherwise. */
export interface Rates {
  /** A Gram matrix in doubles. */
  gram: number;
  /** A Gram matrix in 16-bit integers. */
  roughGram: number;
  /** The product of the data with a matrix of few columns. */
  thin: number;
  /** A general product of small matrices. */
  blas: number;
  /** The product of sparse data with a matrix of few columns. */
  sparse: number;
  /** A loop that is not vectorised. */
  scalar: number;
  /** Bytes read from memory. */
  stream: number;
}

/** Rounded from `npm run bench -- rates`, which prints an entry. Measure again when a kernel changes by a quarter. */
export const measuredRates = {
  avx512: {
    gram: 55e9,
    roughGram: 180e9,
    thin: 35e9,
    blas: 22e9,
    sparse: 5e9,
    scalar: 0.8e9,
    stream: 17e9,
  },
  avx2: {
    gram: 21e9,
    roughGram: 58e9,
    thin: 17e9,
    blas: 12e9,
    sparse: 5.9e9,
    scalar: 0.62e9,
    stream: 13e9,
  },
  baseline: {
    gram: 10e9,
    roughGram: 40e9,
    thin: 7e9,
    blas: 15e9,
    sparse: 2.5e9,
    scalar: 0.8e9,
    stream: 8e9,
  },
  wasm: {
    gram: 6e9,
    roughGram: 20e9,
    thin: 4e9,
    blas: 3e9,
    sparse: 0.8e9,
    scalar: 0.4e9,
    stream: 4e9,
  },
  js: {
    gram: 3e9,
    roughGram: 3e9,
    thin: 2e9,
    blas: 1.5e9,
    sparse: 0.8e9,
    scalar: 0.4e9,
    stream: 3e9,
  },
} satisfies Record<string, Rates>;
