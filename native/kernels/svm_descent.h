#pragma once

#include "kernels/philox.h"
#include "kernels/views.h"

namespace fisher {

// Two-class SVMs on the same rows. lib/backend/kernels/svm-descent.ts explains the fields and the
// method.
struct SvmProblem {
  size_t count;  // each array has this many rows
  const double* signs;
  double cost;
  const double* copies;  // may be null
  bool isGram;
  bool squared;
  bool bias;
  double tolerance;
  size_t maxPasses;
  Philox random;
  double* duals;
  double* weights;  // one for each column, and then the intercept
  double* outcome;  // the objective, the duality gap, and the passes taken
  double* margins;  // may be null
};

void svmDescent(const DenseData& x, const SvmProblem& problem);
void svmDescent(const SparseData& x, const SvmProblem& problem);

}  // namespace fisher
