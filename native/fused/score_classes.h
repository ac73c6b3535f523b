#pragma once

#include <span>

#include "fused/residual_blocks.h"
#include "kernels/views.h"

namespace fisher {

// lib/backend/kernels/score-classes.ts says what these mean, and holds the same steps in
// JavaScript.
struct ClassScoring : GroupedResiduals {
  Input classSums;  // with `whitening`, or neither
  Input whitening;
  const uint32_t* codes;
  std::span<const uint32_t> counts;
  const uint32_t* informed;
  Output scores;
  double* summary;
};

// Scores the held-out rows, and calibrates the scores. Returns false if rounding spoils them.
bool scoreClasses(const ClassScoring& work);

}  // namespace fisher
