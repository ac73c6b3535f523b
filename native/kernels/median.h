#pragma once

#include <span>

namespace fisher {

// The median of one or more numbers, none of them NaN, which it may overwrite.
double medianOf(std::span<double> values);

}  // namespace fisher
