#pragma once

#include <span>

#include "kernels/column_scan.h"
#include "kernels/views.h"

// Rearranges sparse matrices.
namespace fisher {

// out = X^T, with sorted indices and repeated entries added up. Its last indptr is what it stores.
void transposeSparse(const SparseData& x, const SparseOutput& out);

// out = the given rows of X, in that order.
void takeSparseRows(const SparseData& x, std::span<const uint32_t> rows, const SparseOutput& out);

// Lists X's rows, fullest first, and counts in histogram[k] those that store k entries.
void orderByFullness(const SparseData& x, uint32_t* order, std::span<uint32_t> histogram);

// The moments of each row, counting its implicit zeros. With `center`, a row without any has its
// mean subtracted in place: only such a row can have a mean that dwarfs its spread.
void sparseRowMoments(const SparseOutput& x, bool center, Moments moments);

// Multiplies each entry by the factors of its row and its column, where those are given.
void scaleSparse(const SparseOutput& x, const double* rowFactors, const double* columnFactors);

// Adds the square of each entry to its column's sum.
void addColumnSquares(const SparseData& x, double* sums);

}  // namespace fisher
