// Floats give all the scores, with a bound on their rounding. Only the classes that come within
// that bound of a row's best are scored again in doubles.
#include "kernels/linear_winners.h"

#include <cmath>
#include <limits>
#include <vector>

#include "kernels/dense_products.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

// With this many rows, a block of floats stays in the second-level cache.
constexpr size_t mostRows = 4 * screenRows;
// More classes than this within rounding of the best are a tie that doubles would hardly break.
constexpr size_t mostRivals = 8;
// Floats have all their digits well beyond this range, on both sides.
constexpr double tiny = 1e-25;
constexpr double huge = 1e35;
// Times the smallest normal float, this is still under `tiny`.
constexpr double largestWeight = 1e12;
// A lead of this share of a row's size survives any order of the sums in doubles.
constexpr double safeLead = 1e-9;

// The model in floats. Each column of data is scaled by its largest weight, so that the weights
// lie in [-1, 1], and the magnitudes in a row bound the rounding whatever the columns' units.
struct FloatModel {
  FloatModel(const DenseData& x, Input exact, const double* exactOffsets, size_t lanes)
      : width(roundUp(exact.cols, lanes)),
        shift(x.cols),
        scale(x.cols),
        weights(x.cols * width),
        offsets(width, std::numeric_limits<float>::lowest()) {
    const bool shiftsInFloats = x.values.element != Element::float64;
    const Scratch<double> unshifted(x.cols);
    parallelRanges(x.cols, grainFor(4 * width), [&](size_t begin, size_t end) {
      for (size_t j = begin; j < end; j++) {
        shift[j] = static_cast<float>(x.mean[j]);
        unshifted[j] = x.mean[j] - shift[j];
        packColumn(exact, j, lanes);
      }
    });
    std::vector<double> missed(exact.cols);
    if (shiftsInFloats)
      denseTimes(DenseData::of({unshifted.data(), 1, x.cols}), exact,
                 {missed.data(), 1, exact.cols});
    for (size_t k = 0; k < exact.cols; k++) {
      offsets[k] = static_cast<float>(exactOffsets[k] - missed[k]);
      isSound = isSound && std::isfinite(offsets[k]);
      largestOffset = std::max<double>(largestOffset, std::abs(offsets[k]));
    }
  }

  void packColumn(Input exact, size_t j, size_t lanes) {
    const double* row = exact.row(j);
    double largest = tiny;
    for (size_t k = 0; k < exact.cols; k++) largest = std::max(largest, std::abs(row[k]));
    // A huge weight would magnify what floats lose of tiny data. NaN leaves every row undecided.
    scale[j] = largest < largestWeight ? static_cast<float>(largest) : NAN;
    const double factor = 1 / static_cast<double>(scale[j]);
    for (size_t first = 0; first < width; first += lanes) {
      float* out = &weights[first * exact.rows + j * lanes];
      const size_t count = std::min(lanes, exact.cols - first);
      for (size_t k = 0; k < count; k++) out[k] = static_cast<float>(row[first + k] * factor);
      for (size_t k = count; k < lanes; k++) out[k] = 0;
    }
  }

  size_t width;  // the classes, padded to whole vectors with scores that never win
  Scratch<float> shift;
  Scratch<float> scale;
  Scratch<float> weights;
  std::vector<float> offsets;
  double largestOffset = 0;
  bool isSound = true;
};

class Screen {
 public:
  Screen(const DenseData& x, Input weights, const double* offsets)
      : x_(x), weights_(weights), offsets_(offsets), floats_(x, weights, offsets, lanes_) {
    // A term is rounded a few times as it is made, and once in each sum that it enters.
    const size_t sums = std::min(x.cols, screenDepth) + ceilDiv(x.cols, screenDepth);
    const double rounding =
        static_cast<double>(sums + 8) * std::numeric_limits<float>::epsilon() / 2;
    error_ = rounding * (1 + 4 * rounding);
  }

  // Rows [begin, end), in blocks of `step`.
  void run(size_t begin, size_t end, size_t step, int32_t* winners) const {
    const auto rows = Scratch<float>::zeroed(step * screenStride);
    const auto scores = Scratch<float>::zeroed(step * floats_.width);
    Scratch<float> sizes(step);
    for (size_t top = begin; top < end; top += step) {
      const size_t count = std::min(step, end - top);
      sizes.clear();
      for (size_t i = 0; i < count; i++)
        std::ranges::copy(floats_.offsets, &scores[i * floats_.width]);
      for (size_t left = 0; left < x_.cols; left += screenDepth) {
        checkpoint();
        const DenseData upcoming = left + screenDepth < x_.cols
                                       ? blockAt(top, count, left + screenDepth)
                                       : blockAt(top + count, step, 0);
        kernels_.screenBlock({blockAt(top, count, left), upcoming, &floats_.shift[left],
                              &floats_.scale[left], rows.data(), sizes.data(),
                              &floats_.weights[left * lanes_], x_.cols, floats_.width / lanes_,
                              scores.data()});
      }
      for (size_t i = 0; i < count; i++)
        winners[top + i] = winnerOf(top + i, &scores[i * floats_.width], sizes[i]);
    }
  }

 private:
  [[nodiscard]] DenseData blockAt(size_t top, size_t rows, size_t left) const {
    if (top >= x_.rows) return {};
    return x_.rowRange(top, std::min(x_.rows, top + rows))
        .columnRange(left, std::min(x_.cols, left + screenDepth));
  }

  int32_t winnerOf(size_t i, const float* scores, float magnitudes) const {
    const double size = magnitudes + floats_.largestOffset;
    if (!(floats_.isSound && size < huge)) return -1;
    const auto margin = static_cast<float>(2 * error_ * size + tiny * static_cast<double>(x_.cols));
    const int32_t leader = kernels_.soleLeader(scores, floats_.width / lanes_, margin);
    if (leader >= 0) return leader;
    const float bar = *std::max_element(scores, scores + weights_.cols) - margin;
    std::vector<size_t> rivals;
    for (size_t k = 0; k < weights_.cols; k++) {
      if (scores[k] >= bar) rivals.push_back(k);
    }
    return rivals.empty() || rivals.size() > mostRivals ? -1 : winnerInDoubles(i, rivals, size);
  }

  [[nodiscard]] int32_t winnerInDoubles(size_t i, const std::vector<size_t>& rivals,
                                        double size) const {
    checkpoint();
    std::vector<double> scores;
    scores.reserve(rivals.size());
    for (const size_t k : rivals) {
      scores.push_back(x_.row(i).typed([&](const auto* row) {
        double score = offsets_[k];
        for (size_t j = 0; j < x_.cols; j++) score += (row[j] - x_.mean[j]) * weights_.row(j)[k];
        return score;
      }));
    }
    const auto best = std::ranges::max_element(scores);
    const double rounding = static_cast<double>(x_.cols) * std::numeric_limits<double>::epsilon();
    const double bar = *best - (safeLead + rounding) * size - tiny;
    const auto close = std::ranges::count_if(scores, [&](double score) { return !(score < bar); });
    return close == 1 ? static_cast<int32_t>(rivals[best - scores.begin()]) : -1;
  }

  const VectorKernels& kernels_ = vectorKernels();
  size_t lanes_ = 2 * kernels_.lanes;
  DenseData x_;
  Input weights_;
  const double* offsets_;
  FloatModel floats_;
  double error_;  // of a score in floats, as a share of its row's size
};

}  // namespace

void linearWinners(const DenseData& x, Input weights, const double* offsets, int32_t* winners) {
  const std::vector<double> zeros(x.mean == nullptr ? x.cols : 0);
  DenseData shifted = x;
  if (x.mean == nullptr) shifted.mean = zeros.data();
  const Screen screen(shifted, weights, offsets);
  // No sum crosses a task, so more of them even out the threads and change no result.
  constexpr size_t taskWork = size_t{1} << 25U;
  const size_t threads = jobThreads();
  const size_t wanted = 1 + x.rows * x.cols / (1 + taskWork / (weights.cols + 8));
  const size_t tasks = roundUp(std::min(wanted, ceilDiv(x.rows, mostRows)), threads);
  const size_t taskRows = ceilDiv(x.rows, tasks);
  const size_t step = roundUp(ceilDiv(taskRows, ceilDiv(taskRows, mostRows)), screenRows);
  parallelRanges(x.rows, taskRows, [&](size_t begin, size_t end) {
    screen.run(begin, end, step, winners);
    reportProgress(end, x.rows);
  });
}

}  // namespace fisher
