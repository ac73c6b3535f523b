#pragma once

#include "kernels/column_scan.h"
#include "kernels/philox.h"
#include "kernels/views.h"

namespace fisher {

// Where a Gram matrix goes. To `accumulate` is to add to the lower triangle of a sum over blocks of
// the data, which its owner mirrors, and centres if need be, once at the end.
struct GramOutput {
  Output matrix;
  bool accumulate = false;
  // If set, the sum so far is read from here.
  Input before = {};
};

// Mirrors a finished sum, and centres it if asked.
void completeGram(GramOutput out, bool center);

// Packs the rows of a panel of columns for multiplyDoubles. With `center` they are first shifted to
// near their means, and the columns' moments are gathered.
void packCentred(const DenseData& panel, bool center, size_t depth, void* words, Moments moments);

// out = A A^T, where A is x less its own column means, times its scale. The same pass gives the
// moments of x. Without `center`, A keeps its means and there are no moments.
// Returns how many panels needed doubles: those on a grid do not (see grid_gram.h).
size_t denseRowGram(const DenseData& x, bool center, GramOutput out, Moments moments);

// The same to about four digits, in 16-bit integers, after folding the columns into `size`: column
// j is added, with a random sign, to column j mod size. With size >= cols nothing is folded.
// `bits` is 16 or 8. Eight give two digits and are twice as fast where the CPU has
// VNNI.
void roughRowGram(const DenseData& x, size_t size, Philox signs, size_t bits, GramOutput out,
                  Moments moments);

// out = A^T A, where A is x less its given mean, times its scale. If `rough`, it is summed in
// 16-bit integers, to about four digits. Bytes with a whole mean and no scale are summed so too,
// exactly.
void denseColumnGram(const DenseData& x, bool rough, GramOutput out);

}  // namespace fisher
