#include "kernels/grid_gram.h"

#include <cmath>
#include <limits>

#include "kernels/panel_gram.h"

namespace fisher {
namespace {

constexpr size_t width = 2 * panelDepth;
// With fewer rows, reading the data costs more than multiplying it.
constexpr size_t leastRows = 96;
constexpr size_t samples = 128;
constexpr double mostSteps = 1024;

// Euclid's algorithm, for numbers that are multiples of their divisor only up to `noise`.
double commonDivisor(double a, double b, double noise) {
  while (b > noise) a = std::exchange(b, std::abs(std::remainder(a, b)));
  return a;
}

// Judges one panel by all that its rows reported.
class Fit {
 public:
  void add(const Snapped& row) {
    inRange_ = inRange_ && row.squares <= pairRowLength * pairRowLength;
    squares_ += row.squares;
    misses_ += row.misses;
  }

  // The values moved no further than rounding in doubles would have moved them.
  [[nodiscard]] bool isExact() const {
    constexpr double allowed = 4 * std::numeric_limits<double>::epsilon();
    return inRange_ && misses_ <= allowed * allowed * squares_;
  }

 private:
  bool inRange_ = true;
  double squares_ = 0;
  double misses_ = 0;
};

}  // namespace

std::optional<double> sampleGridStep(const DenseData& x) {
  if (x.scale != nullptr || x.rows < leastRows || x.cols < width) return std::nullopt;
  double step = 0;
  double widest = 0;
  for (size_t sample = 0; sample < samples; sample++) {
    // Differences within a column, so that each may have its own origin.
    const size_t j = sample * x.cols / samples;
    const double gap = std::abs(x.row(1 + sample * 37 % (x.rows - 1))[j] - x.row(0)[j]);
    if (!std::isfinite(gap)) return std::nullopt;
    widest = std::max(widest, gap);
    step = commonDivisor(std::max(step, gap), std::min(step, gap), 1e-7 * widest);
    if (step * mostSteps < widest) return std::nullopt;
    if (step > 0) step = widest / std::round(widest / step);
  }
  // Squares of the step must keep their digits.
  if (!(step > 1e-100 && step < 1e100)) return std::nullopt;
  return step;
}

std::vector<size_t> gridRowGram(const DenseData& x, double step, bool shifted, Output out,
                                bool accumulate, Moments moments) {
  const VectorKernels& kernels = vectorKernels();
  const size_t strip = 2 * kernels.lanes;
  // A scan's shift is a mean of this many rows, and so lies on a finer grid.
  const double unit = step / ColumnScan::sampledRows;
  std::vector<Fit> fits(ceilDiv(x.cols, width));
  const auto pack = [&](size_t index, void* words, double* steps) {
    ColumnScan scan(kernels, x, index * width, std::min(x.cols, (index + 1) * width), shifted);
    const auto memory = Scratch<double>::zeroed(scanGroup * (width + 8));
    Fit fit;
    packRows(
        x.rows, strip, kernels.packPairs, words, [&](size_t first, size_t count, uint32_t* pairs) {
          for (size_t top = 0; top < count; top += scanGroup) {
            const Output rows{memory.data(), std::min(scanGroup, count - top), width + 8};
            scan.read(first + top, rows, false);
            for (size_t i = 0; i < rows.rows; i++) {
              fit.add(
                  kernels.snapRow(rows.row(i), width, 1 / unit, pairs + (top + i) * panelDepth));
            }
          }
        });
    scan.finish(moments);
    // A step of zero makes the panel add nothing.
    std::fill_n(steps, roundUp(x.rows, strip), fit.isExact() ? unit : 0.0);
    fits[index] = fit;
  };
  panelGram({strip, panelDepth, sizeof(uint32_t), fits.size(), kernels.multiplyPairs, pack}, out,
            accumulate);
  std::vector<size_t> leftOut;
  for (size_t first = 0; first < x.cols; first += panelDepth) {
    if (!fits[first / width].isExact()) leftOut.push_back(first);
  }
  return leftOut;
}

}  // namespace fisher
