// The numbers in the planner's model, apart from the engines' rates. Each says where it comes from.
// After changing a kernel or a solver, check those that are fitted with `npm run bench -- planner`.

/** What the default λ comes to as a share of a row's squared length, where the columns vary alike. */
export const usualRidgeShare = 0.1;

/** Times, in seconds or in the multiply-adds of the rate that they are used with. */
export const work = {
  /** Measured: a step's 28 kernel calls on tiny matrices. */
  stepSeconds: 2e-4,
  /** Assumed: a solid-state disk, or the page cache with its copying. */
  diskBytesPerSecond: 1e9,
  /** Measured: widening a narrower number takes as long as reading this many bytes. */
  leastItemBytes: 2,
  /** Measured by the suite `kernels`: a sweep in floats takes as long as this many thin products. */
  floatSweepProducts: 1.1,
  /** Measured on AVX-512 with VNNI: how much quicker a Gram matrix is in 8 bits than in 16. */
  byteGramSpeedUp: 1.9,
  /** Measured by the suite `kernels`: Cholesky's n³/6 multiply-adds run at this share of a Gram matrix's rate. */
  choleskyEfficiency: 0.75,
  /** Counted: how often a Gram matrix is read or written as it is mirrored, centred and factored. */
  gramVisits: 6,
  /** Fitted: fetching an entry of a sparse or triangular matrix costs as much as this many more sides. */
  sidesPerEntry: 8,
  /** Fitted: a sparse entry is scaled, transposed and gathered for as much as this many products. */
  productsPerIndexing: 20,
  /** Fitted: Woodbury's two triangular solves, in units of one thin product of their size. */
  woodburySolves: 2.5,
  /** Counted: the products of an n×c block with a c×c matrix in a step of block PCG. */
  blockProducts: 8,
  /** Fitted: the calls on whole blocks between those cost as much as this many more sides in each. */
  sidesPerBlock: 16,
  /** Fitted to two classes: what a row of the blocks costs in a step, however narrow. No thread shares it. */
  productsPerBlockRow: 500,
  /** The textbook count for a step's c×c eigenproblem and factor, in units of c³. */
  smallProblems: 10,
} as const;

/** A step's gain is the natural logarithm of the factor by which it cuts the error. */
export const gains = {
  /** Measured on square data, by the width of the integers. Wider data averages the rounding out. */
  roundedRows: { 16: 7.4, 8: 3.8 },
  /** Measured: refinement from AᵀA in 16 bits gains 3.4 digits a step. */
  roundedColumns: 7.8,
  /** Fitted: below this share of a row's squared length, λ is lost in the rounding of 8 bits. */
  byteRidge: 0.01,
  /** Fitted: what conjugate steps gain over plain ones, with one search direction and with several. */
  conjugate: { single: 0.1, block: 0.2 },
  /** Fitted: a sketch smaller than the rank still gains this much. */
  least: 0.2,
  /** Fitted: a sketch must also hold about this many strong directions, whatever the rest are like. */
  strongDirections: 24,
  /** Measured on the benchmark's dense data, and near what faces give. For data that is not sampled. */
  usualUnexplainedShare: 0.35,
  /**
   * Fitted: the condition number that Woodbury leaves, as a share of the bound from the columns that
   * it leaves out. Independent rows need about 0.2, and real text, with its near copies, 2.8. The first
   * steps show the true pace, and the solver changes route if that is too slow.
   */
  woodburyCondition: 1,
  /** Measured: Woodbury's gain with every shared column kept, when only the centring is left to mend. */
  wholeWoodbury: 4,
} as const;

/** Sizes that are counted from the code that allocates them. */
export const memory = {
  /** The bytes of a row, and the most rows, in a packed panel that is private: panel_gram.cpp. */
  panelRowBytes: 2048,
  privateOrder: 640,
  /** The columns in a panel, and the panels in a slab, beside one for each thread. */
  panelDepth: 256,
  slabPanels: 16,
  /** The bytes of a row in a thread's panel of floats: rough_sweep.cpp. */
  floatRowBytes: 768,
  /** The n×c blocks of any fit, beside one for each thread; and those that block PCG adds. */
  rowBlocks: 5,
  searchBlocks: 8,
  /** The c×c matrices of the classifier. */
  classMatrices: 12,
  /** The d×c blocks of a fit from class sums, beside one for each thread. */
  classSumBlocks: 7,
  /** The copies of a sketch, and the square matrices, that its SVD takes. */
  svdCopies: 4,
  svdSquares: 6,
  /** The bytes of an entry in Woodbury's two copies of its columns. */
  woodburyEntryBytes: 24,
} as const;
