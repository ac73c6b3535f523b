#include "kernels/inspect.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <vector>

#include "runtime/job.h"

namespace fisher {
namespace {

template <class IsFault>
std::optional<size_t> findFirst(size_t count, IsFault isFault) {
  constexpr size_t chunk = size_t{1} << 18U;
  for (size_t begin = 0; begin < count; begin += chunk) {
    checkpoint();
    for (size_t i = begin; i < std::min(count, begin + chunk); i++) {
      if (isFault(i)) return i;
    }
  }
  return std::nullopt;
}

// Adding one to an exponent of all ones carries into the sign. In integers, the loop is vectorised.
template <class Bits>
bool hasFullExponent(const void* data, size_t count, Bits exponent) {
  const Bits lowest = exponent & (0 - exponent);
  Bits carries = 0;
  for (size_t i = 0; i < count; i++) {
    Bits bits = 0;
    std::memcpy(&bits, static_cast<const char*>(data) + i * sizeof(Bits), sizeof(Bits));
    carries |= (bits & exponent) + lowest;
  }
  return carries >> (8 * sizeof(Bits) - 1) != 0;
}

bool hasNonFinite(Values values, size_t count) {
  return values.element == Element::float32
             ? hasFullExponent(values.data, count, uint32_t{0xFF} << 23U)
             : hasFullExponent(values.data, count, uint64_t{0x7FF} << 52U);
}

}  // namespace

std::optional<size_t> findNonFinite(Values values, size_t count, bool allowsGaps) {
  if (values.areIntegers()) return std::nullopt;
  constexpr size_t chunk = size_t{1} << 16U;
  std::vector<size_t> found(ceilDiv(count, chunk), SIZE_MAX);
  parallelRanges(count, chunk, [&](size_t begin, size_t end) {
    if (!hasNonFinite(values.from(begin), end - begin)) return;
    for (size_t i = begin; i < end; i++) {
      if (allowsGaps ? !std::isinf(values[i]) : std::isfinite(values[i])) continue;
      found[begin / chunk] = i;
      return;
    }
  });
  const auto first = std::ranges::find_if(found, [](size_t at) { return at != SIZE_MAX; });
  return first == found.end() ? std::nullopt : std::optional(*first);
}

std::optional<size_t> findBadIndex(std::span<const uint32_t> indices, size_t bound,
                                   bool ascending) {
  return findFirst(indices.size(), [&](size_t i) {
    return indices[i] >= bound || (ascending && i > 0 && indices[i] < indices[i - 1]);
  });
}

VarianceSummary summarizeVariances(const double* mean, std::span<double> variance, double* scale) {
  constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
  VarianceSummary summary{.smallest = std::numeric_limits<double>::infinity()};
  // A running product needs a logarithm only when it nears the end of the range.
  double product = 1;
  const auto multiply = [&](double factor) {
    const double next = product * factor;
    if (next > 1e-200 && next < 1e200) {
      product = next;
    } else {
      summary.logTotal += std::log(product) + std::log(factor);
      product = 1;
    }
  };
  // Ordinary columns go four at a time, so that they do not all wait for one sum and one product.
  const auto addFour = [&](const double* v, const double* m) {
    const double least = std::min(std::min(v[0], v[1]), std::min(v[2], v[3]));
    const double sum = (v[0] + v[1]) + (v[2] + v[3]);
    const double level = (m[0] * m[0] + m[1] * m[1]) + (m[2] * m[2] + m[3] * m[3]);
    if (!(least > 1e-50 && sum < 1e50 && least > 2 * rounding * rounding * level)) return false;
    summary.varying += 4;
    summary.total += sum;
    summary.smallest = std::min(summary.smallest, least);
    multiply((v[0] * v[1]) * (v[2] * v[3]));
    return true;
  };
  for (size_t j = 0; j < variance.size(); j++) {
    if (j % 65536 < 4 && j > 4) checkpoint();
    if (scale == nullptr && j + 4 <= variance.size() && addFour(&variance[j], mean + j)) {
      j += 3;
      continue;
    }
    const double value = variance[j];
    const double noise = rounding * mean[j];
    const bool varies = !(value <= noise * noise) || std::isinf(value);
    if (scale != nullptr) scale[j] = varies ? 1 / std::sqrt(value) : 0;
    if (!varies) {
      variance[j] = 0;
      continue;
    }
    summary.varying++;
    summary.total += value;
    summary.smallest = std::min(summary.smallest, value);
    multiply(value);
  }
  summary.logTotal += std::log(product);
  return summary;
}

}  // namespace fisher
