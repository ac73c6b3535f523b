#pragma once

#include <functional>
#include <span>

#include "kernels/views.h"

namespace fisher {

// lib/backend/kernels/residual-blocks.ts says what these mean.
struct GroupedResiduals {
  Input vectors;
  double identity;
  double weight;
  double constant;
  std::span<const uint32_t> starts;
  std::span<const uint32_t> members;
  double* diagonal;
};

// Takes a group's rows, the place of its first among the members, and the L for which L L^T is its
// block of R.
using GroupVisitor = std::function<bool(std::span<const size_t> rows, size_t first, Input factor)>;

// The diagonal must have been made. Returns false once a block is lost in rounding, or a visit
// does so.
bool factorEachGroup(const GroupedResiduals& r, const GroupVisitor& visit);

// Each row's target less its fit without its group. `moments` and `whitening` come together, or not
// at all. Returns false if rounding spoils them.
bool heldOutResiduals(const GroupedResiduals& r, const double* targets, const double* moments,
                      Input whitening, double* out);

}  // namespace fisher
