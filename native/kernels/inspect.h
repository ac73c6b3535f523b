#pragma once

#include <optional>
#include <span>

#include "kernels/views.h"

// Looks at data before it is trusted.
namespace fisher {

// The first position that holds NaN or an infinity. With `allowsGaps`, only an infinity.
std::optional<size_t> findNonFinite(Values values, size_t count, bool allowsGaps = false);

// The first position whose index is `bound` or more, or with `ascending`, below the one before it.
std::optional<size_t> findBadIndex(std::span<const uint32_t> indices, size_t bound, bool ascending);

struct VarianceSummary {
  double varying = 0;  // columns that are not constant
  double total = 0;    // not finite if any moment is not
  double logTotal = 0;
  double smallest = 0;
};

// Zeroes the variances that are only rounding, and sums up the rest. `scale`, if given, receives
// the factors that standardise the columns, with 0 for a constant one.
VarianceSummary summarizeVariances(const double* mean, std::span<double> variance, double* scale);

}  // namespace fisher
