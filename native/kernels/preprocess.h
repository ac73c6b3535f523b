#pragma once

#include "kernels/views.h"

namespace fisher {

// The rows of a tally: the fields of ColumnTally, in their order.
constexpr size_t tallyParts = 6;

// Adds x's rows to a tally of its columns, and their signed roots to `roots` unless that is null.
// Each counts as its number of `copies`, or once if that is null.
void tallyColumns(const DenseData& x, const double* copies, Output tally, double* roots);

// How the columns of some data are preprocessed. See lib/backend/kernels/preprocess.ts.
struct ColumnView {
  const double* fill;
  const double* weights;
  bool root;
};

// Writes the listed rows of x, preprocessed and times their `factors` if there are any, to `out`.
// Columns beyond its width wrap round and add up.
void viewRows(const DenseData& x, const uint32_t* rows, ColumnView view, const double* factors,
              Output out, double* squares);

}  // namespace fisher
