#pragma once

#include <span>

#include "kernels/views.h"

namespace fisher {

// lib/backend/kernels/score-classes.ts says what these mean, and holds the same steps in
// JavaScript.
struct ClassScoring {
  Input vectors;
  double identity;
  double weight;
  double constant;
  Input classSums;  // with `whitening`, or neither
  Input whitening;
  const uint32_t* codes;
  std::span<const uint32_t> counts;
  std::span<const uint32_t> starts;
  std::span<const uint32_t> members;
  const uint32_t* informed;
  Output scores;
  double* diagonal;
  double* summary;
};

// Scores the held-out rows, and calibrates the scores. Returns false if rounding spoils them.
bool scoreClasses(const ClassScoring& work);

}  // namespace fisher
