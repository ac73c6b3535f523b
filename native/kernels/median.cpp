#include "kernels/median.h"

#include <algorithm>
#include <vector>

#include "runtime/job.h"

namespace fisher {
namespace {

constexpr size_t sampled = 1024;
// Four standard deviations of the median's rank within the sample.
constexpr size_t sampleMargin = 64;

// The mean of the values of ranks `upper` - 1 and `upper`; or the latter alone, unless `isEven`.
double middleOf(std::span<double> values, size_t upper, bool isEven) {
  const double middle = valueOfRank(values, upper);
  const std::span<double> lower = values.first(upper);
  return isEven ? (*std::max_element(lower.begin(), lower.end()) + middle) / 2 : middle;
}

// Moves the values for which `holds` to the front, with no branch on them, and counts them.
template <class Holds>
size_t moveToFront(std::span<double> values, Holds holds) {
  size_t count = 0;
  for (double& place : values) {
    const double value = place;
    place = values[count];
    values[count] = value;
    count += static_cast<size_t>(holds(value));
  }
  return count;
}

}  // namespace

double valueOfRank(std::span<double> values, size_t rank) {
  for (size_t draw = 1;; draw++) {
    const double pivot = values[draw * 2654435761U % values.size()];
    size_t done = moveToFront(values, [pivot](double value) { return value < pivot; });
    if (rank < done) {
      values = values.first(done);
      continue;
    }
    if (done == 0) done = moveToFront(values, [pivot](double value) { return !(value > pivot); });
    if (rank < done) return pivot;
    values = values.subspan(done);
    rank -= done;
  }
}

// Selection mispredicts a branch for every other value. So a sample first brackets the median, and
// two passes without branches keep the eighth of the values that lie within.
double medianOf(std::span<double> values) {
  const size_t upper = values.size() / 2;
  const bool isEven = values.size() % 2 == 0;
  if (values.size() < 16 * sampled) return middleOf(values, upper, isEven);
  std::vector<double> sample(sampled);
  for (size_t k = 0; k < sampled; k++) sample[k] = values[k * 2654435761U % values.size()];
  const double low = middleOf(sample, sampled / 2 - sampleMargin, false);
  const double high = middleOf(sample, sampled / 2 + sampleMargin, false);
  size_t below = 0;
  size_t notAbove = 0;
  for (const double value : values) {
    below += static_cast<size_t>(value < low);
    notAbove += static_cast<size_t>(value <= high);
  }
  checkpoint();
  if (below >= upper || notAbove <= upper) return middleOf(values, upper, isEven);
  size_t kept = 0;
  for (const double value : values) {
    values[kept] = value;
    kept += static_cast<size_t>(value >= low) & static_cast<size_t>(value <= high);
  }
  return middleOf(values.first(kept), upper - below, isEven);
}

}  // namespace fisher
