#pragma once

#include <cstddef>
#include <span>

namespace fisher {

// The median of one or more numbers, none of them NaN, which it may overwrite.
double medianOf(std::span<double> values);

// The value that sorting would put at `rank`. It reorders the values, with none larger before it.
double valueOfRank(std::span<double> values, size_t rank);

}  // namespace fisher
