#pragma once

// lib/backend/kernels/shapes.ts says what these mean.
#include <vector>

#include "kernels/views.h"

namespace fisher {

// All patterns at one dilation, each with `perPattern` thresholds.
struct ShapeScan {
  bool ofDifferences;
  size_t dilation;
  size_t perPattern;
};

// A value is read as (value - centre) * factor, and a difference as difference * factor.
struct ShapeLayout {
  double centre;
  double factor;
  std::vector<ShapeScan> scans;

  [[nodiscard]] size_t features() const;
};

// `rows` has a row of x for each scan and pattern, and `levels` a share for each feature.
void shapeThresholds(const DenseData& x, const ShapeLayout& layout, const uint32_t* rows,
                     const double* levels, double* out);

void shapeShares(const DenseData& x, const ShapeLayout& layout, const double* thresholds,
                 MatrixView<float> out);

void shapeCredit(const DenseData& x, const ShapeLayout& layout, const double* thresholds,
                 const double* weights, Output out);

}  // namespace fisher
