#pragma once

#include "kernels/column_scan.h"

namespace fisher {

// lib/backend/kernels/small-fit.ts says what these mean, and holds the same steps in JavaScript.
struct SmallProblem {
  DenseData x;  // its scale is read, and its mean is not
  Input targets;
  const double* nullVector;  // may be null
  double lambda;             // 0 for `ridgeShare` of the columns' usual variance
  double ridgeShare;
  double allowedError;
  bool rough;
};

struct SmallSolution {
  Moments moments;
  Output weights;
  Output fitted;
  Output weightGram;
  double* lambda;
  double* errors;  // room for mostSmallSolves
};

constexpr size_t mostSmallSolves = 4;

// Ridge regression of wide data, from its statistics to its weights. Returns the solves that it
// took, or 0 if it cannot vouch for the result.
size_t smallFit(const SmallProblem& problem, const SmallSolution& out);

}  // namespace fisher
