#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/views.h"

namespace fisher {

// Reading this many rows side by side nearly doubles what one core gets from memory.
constexpr size_t scanGroup = 4;

// Up to scanGroup rows of a column panel, on their way into the statistics and a Gram matrix.
struct RowScan {
  DenseData rows;
  const void* upcoming;  // as many rows, worth prefetching
  const double* shift;
  const double* weight;
  double* sum;      // += row - shift
  double* squares;  // += (row - shift)^2
  double* out;      // = or += (row - shift) * weight
  size_t outStride;
  bool accumulate;
};

// With no row of 16-bit integers longer than this, no entry passes 2^15 and, by Cauchy-Schwarz, no
// product of two rows 2^31.
constexpr double pairRowLength = 32700;

// The sums of squares of a row, and of what rounding took from it, in units of the integers.
struct Snapped {
  double squares;
  double misses;
};

// The rows of the panel that is packed next. Each tile of a product prefetches one, as it waits for
// nothing else.
struct UpcomingRows {
  const char* row = nullptr;
  size_t rows = 0;
  size_t stride = 0;        // in bytes
  size_t bytesPerWord = 0;  // of a row, for each word of the product's depth
};

// out += A B^T, for operands packed in strips: [strip][depth][one vector of rows].
struct PackedProduct {
  const void* a;
  const void* b;
  size_t rows;  // of A and of B: whole strips
  size_t cols;
  size_t depth;   // in words: doubles, or pairs of 16-bit integers
  bool diagonal;  // A is B, and only the lower triangle is needed
  double* out;
  size_t stride;
  const double* stepsA = nullptr;  // for integers, the value of one unit in each row
  const double* stepsB = nullptr;
  UpcomingRows* upcoming = nullptr;
};

// out = alpha A B + beta out, where A(i, k) is a[i * rowStep + k * depthStep].
struct ThinProduct {
  double alpha;
  const double* a;
  size_t rowStep;
  size_t depthStep;
  Input b;
  double beta;  // at 0, `out` is not read
  Output out;
  bool lowerOnly = false;  // what lies above the diagonal may be left out
};

// One step of a substitution with Cholesky's factor L. It finds one vector's worth of columns, from
// `column` on, in some strips of rows. A strip is laid out as [column][one vector of rows].
struct StripSolve {
  const double* factor;       // the strip of L whose first row is `column`
  const double* reciprocals;  // of that strip's diagonal
  size_t column;
  double* rows;
  size_t stride;  // from one strip of `rows` to the next
  size_t strips;  // at most groupStrips
  size_t from;    // the columns of `rows` before this are zero
};

// Over some rows, the sums of ln sum(exp(-beta g)), and of the mean and the variance of g under
// that law.
struct PartitionSums {
  double logs;
  double means;
  double variances;
};

// The block that a sweep in floats works on at a time.
constexpr size_t roughRows = 12;
constexpr size_t roughWidth = 192;

// One such block's part in two panels of columns: the last, and the next. All but `data` and
// `upcoming` are padded to the whole block.
struct RoughRows {
  DenseData data;  // of the next panel, with its mean and scale set; no columns if there is none
  DenseData upcoming;  // worth prefetching
  size_t sides;
  float* floats;       // the last panel's rows, which `data` replaces
  const float* lastT;  // [sides][roughWidth]; null if there is no last panel
  double* y;           // += floats lastT^T, before they are replaced
  const float* p;
  float* t;  // += P^T floats, after
};

// The most columns in a panel of a sweep over integers.
constexpr size_t integerSweepWidth = 768;

// Some rows of such a panel. They are read less `shift`; the data's mean and scale are not read.
struct IntegerRows {
  DenseData data;
  const float* shift;
  size_t ahead;  // entries from each to one that is worth prefetching
  size_t sides;
};

// Scores in floats are summed over this many columns at a time, for a multiple of this many rows.
constexpr size_t screenDepth = 256;
constexpr size_t screenRows = 24;
// A row of floats is padded, so that the rows of a tile do not share cache sets.
constexpr size_t screenStride = screenDepth + 16;

// One block of data on its way into the scores of its rows. All but `data` and `upcoming` have
// room for a multiple of screenRows rows.
struct ScreenBlock {
  DenseData data;      // doubles are shifted by its mean, and the other types by `shift`
  DenseData upcoming;  // worth prefetching
  const float* shift;
  const float* scale;
  float* floats;         // receives the shifted and scaled rows
  float* sizes;          // += the sum of the magnitudes in each of those
  const float* weights;  // [vector of classes][column][class], from the block's first column
  size_t columns;        // of all the data
  size_t vectors;
  float* scores;  // += floats * weights
};

// One stage of a fast transform, in place: it pairs the values that lie `half` apart.
struct Stage {
  double* real;
  double* imaginary;  // not read by the Walsh-Hadamard transform, nor are the angles
  size_t length;      // a power of two, at least 16 and 2 * half
  size_t half;
  const double* cosines;  // of pi * j / half, at [half + j]
  const double* sines;
};

// What is known of each column so far. NaN is a gap.
struct ColumnTally {
  double* shift;    // the first value that was no gap; NaN until then
  double* sum;      // of value - shift
  double* squares;  // of value - shift
  double* gaps;
  double* zeros;
  double* least;
  double* roots;  // the sum of the signed roots; may be null
  double copies;  // how many rows the next one stands for
};

// out = or += factor * weights * f(row, with its gaps filled), where f is the signed root or
// nothing.
struct RowView {
  size_t width;
  const void* upcoming;  // as many values, worth prefetching
  const double* fill;
  const double* weights;
  bool root;
  double factor;
  bool accumulate;
  double* out;
};

// A panel whose columns are sorted or ranked has a multiple of this many.
constexpr size_t rankPanelStep = 8;

constexpr size_t shapeTaps = 9;
// The ways to choose the three taps that weigh 2.
constexpr size_t shapePatterns = 84;
// The taps of so many positions stay in the first-level cache.
constexpr size_t shapeBlockLength = 512;
constexpr size_t widestFloatLanes = 16;

// All patterns at one dilation, along up to shapeBlockLength positions. The taps are read, and the
// credit is written, in whole vectors.
struct ShapeBlock {
  const float* firstTaps;  // each position's leftmost
  size_t length;
  size_t dilation;
  size_t innerBegin;  // the positions that need no padding, to which every second pattern keeps
  size_t innerEnd;
  bool startsInner;  // whether the first pattern does
  size_t perPattern;
  const float* thresholds;
  uint32_t* counts;      // += the positions that pass each threshold
  const float* weights;  // if not null, `credit` takes the place of `counts`
  float* credit;         // += the weights of the thresholds that each position passes
};

// The single-threaded inner loops, compiled once for each instruction set.
struct VectorKernels {
  size_t lanes;  // doubles in a vector

  // t[k][width] += P^T (panel - mean). The panel's mean must be set; its scale is not read.
  void (*projectPanel)(const DenseData& panel, Input p, double* t, size_t width);
  // y += (panel - mean) t^T, likewise.
  void (*expandPanel)(const DenseData& panel, const double* t, size_t width, Output y);
  void (*roughSweepRows)(const RoughRows& rows);
  // t[sides][integerSweepWidth] += P^T rows; and y += rows t^T.
  void (*projectIntegers)(const IntegerRows& rows, const float* p, float* t);
  void (*expandIntegers)(const IntegerRows& rows, float* t, double* y);

  void (*scanRows)(const RowScan& scan);
  // Adds each row of A, whose mean must be set, to row codes[i] of `sums`, and its squares to
  // `squares`.
  void (*addByClass)(const DenseData& a, const uint32_t* codes, Output sums, double* squares);
  // Adds those of the values as they are to the 3 * a.cols `prints`.
  void (*addFingerprints)(const DenseData& a, uint64_t* prints);
  // Rounds a row to 16 bits so that no product of two such rows overflows 32. Returns the step.
  double (*roundRow)(const double* row, size_t width, uint32_t* pairs);
  // Rounds row * factor to 16 bits, whether or not it fits.
  Snapped (*snapRow)(const double* row, size_t width, double factor, uint32_t* pairs);
  // From [rows of one strip][depth] to [depth][rows]. The depth is a multiple of the rows.
  void (*packDoubles)(const double* rows, size_t depth, double* strip);
  void (*packPairs)(const uint32_t* rows, size_t depth, uint32_t* strip);
  // The columns of A as the rows of a packed operand, with zeros after A's last row and column.
  // A has at most `depth` rows, and its mean and scale must be set.
  void (*packColumns)(const DenseData& a, size_t depth, double* strips);
  // Rounds two strips of doubles, each 2 * depth deep, to one strip of pairs, as roundRow does.
  // Values that `areWhole`, and small enough, are kept as they are.
  void (*roundStrip)(const double* doubles, size_t depth, bool areWhole, uint32_t* pairs,
                     double* steps);
  void (*multiplyDoubles)(const PackedProduct& product);
  void (*multiplyPairs)(const PackedProduct& product);
  void (*multiplyThin)(const ThinProduct& product);

  size_t groupStrips;  // the strips that a substitution works on at once
  // The first `width` columns of at most one vector of rows, plus `addend`. Zeros pad the strip to
  // whole squares.
  void (*rowsToStrip)(Input rows, size_t width, double addend, double* strip);
  // The reverse, less `shift`, which may be null.
  void (*stripToRows)(const double* strip, size_t width, const double* shift, Output rows);
  // Finishes a strip of L whose earlier columns are known. False if a pivot is not positive.
  bool (*factorCorner)(double* strip, size_t column, double* reciprocals);
  // Towards rows L^-T, with rising columns; and towards rows L^-1, with falling ones.
  void (*solveForward)(const StripSolve& solve);
  void (*solveBackward)(const StripSolve& solve);

  // For these three, rows and `from` are whole vectors, and the columns before `from` are left
  // alone. m -= a u^T + b v^T
  void (*subtractRankTwo)(Output m, size_t from, const double* a, const double* u, const double* b,
                          const double* v);
  // out = weights^T m
  void (*weighRowsFrom)(Input m, size_t from, const double* weights, double* out);
  // Rotates each row i with row i + 1, from the last pair up.
  void (*rotateRows)(Output m, const double* cosines, const double* sines);

  // values = exp(-rate * values), where no such product is negative.
  void (*decay)(double rate, size_t count, double* values);
  // values = asinh(values / unit), for whole vectors of values that are not negative.
  void (*inverseSinh)(double unit, size_t count, double* values);
  // `shortfalls` has a row for each class and whole vectors of columns, each with a zero in it.
  PartitionSums (*partitionSums)(Input shortfalls, double beta);

  void (*screenBlock)(const ScreenBlock& block);
  // The place of the highest score, if no other is within `margin` of it; or else -1.
  int32_t (*soleLeader)(const float* scores, size_t vectors, float margin);

  // Rows [begin, end) of out = X M.
  void (*sparseTimes)(const SparseData& x, size_t begin, size_t end, Input m, Output out);
  // y += X^T (X P) over rows [begin, end) of X. P and y have whole vectors in a row.
  void (*sparseSweep)(const SparseData& x, size_t begin, size_t end, Input p, Output y);
  // out += weights^T M, for one row of m.rows weights.
  void (*weighRows)(const double* weights, Input m, double* out);

  // sums += row. Returns the sum of its squares.
  double (*addAndSquare)(const double* row, size_t width, double* sums);
  // out += weight * row
  void (*addScaled)(double weight, Values row, size_t width, double* out);
  void (*tallyRow)(Values row, const void* upcoming, size_t width, const ColumnTally& tally);
  // Returns the sum of the squares, before the factor.
  double (*viewRow)(Values row, const RowView& view);
  // One round of a merge exchange, which sorts each column. `top` is the first round's bit.
  void (*mergeColumns)(Output m, size_t top, size_t bit);
  // One row of rankRows, on a panel.
  void (*rankValues)(const double* values, Input quantiles, int64_t* ranks);
  // One row of logRows, in place.
  void (*centreLogarithms)(double* row, size_t width);
  void (*fireShapes)(const ShapeBlock& block);
  void (*hadamardStage)(const Stage& stage);
  // From the widest stage down, these leave the spectrum in bit-reversed order.
  void (*forwardStage)(const Stage& stage);
  // Undoes a forward stage, but for a factor of 2.
  void (*inverseStage)(const Stage& stage);
};

// The table for the active instruction set. A kernel reads it once, so that its parts agree.
const VectorKernels& vectorKernels();

}  // namespace fisher
