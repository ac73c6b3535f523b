#include "kernels/shapes.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/median.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {
namespace {

constexpr size_t sideTaps = shapeTaps / 2;
// Sums of such values stay within the range of a float.
constexpr double largestValue = 1e36;
// Of a row's largest value, or of the response. It lifts a threshold clear of the rounding of
// responses that equal it.
constexpr double tieMargin = 0x1p-20;

// One row, or its differences, as the layout reads it, with padding on both sides.
template <class T>
class Signal {
 public:
  Signal(const ShapeLayout& layout, size_t cols, bool ofDifferences)
      : layout_(layout),
        ofDifferences_(ofDifferences),
        length_(cols - (ofDifferences ? 1 : 0)),
        padding_(std::max(sideTaps, cols / 2)),
        values_(length_ + 2 * padding_ + widestFloatLanes,
                ofDifferences ? 0 : scaled(-layout.centre)) {}

  void read(const double* row) {
    T* values = values_.data() + padding_;
    for (size_t t = 0; t < length_; t++)
      values[t] = scaled(ofDifferences_ ? row[t + 1] - row[t] : row[t] - layout_.centre);
  }

  [[nodiscard]] size_t length() const { return length_; }
  [[nodiscard]] const T* data() const { return values_.data() + padding_; }

 private:
  [[nodiscard]] T scaled(double value) const {
    return static_cast<T>(std::min(std::max(value * layout_.factor, -largestValue), largestValue));
  }

  const ShapeLayout& layout_;
  bool ofDifferences_;
  size_t length_;
  size_t padding_;
  std::vector<T> values_;
};

// How many positions at either end need padding. It is 0 in a signal so short that all do.
size_t marginOf(size_t length, size_t dilation) {
  return length > 2 * sideTaps * dilation ? sideTaps * dilation : 0;
}

// For each feature, 1 over the number of positions that it counts.
std::vector<double> unitShares(const ShapeLayout& layout, size_t cols) {
  std::vector<double> units;
  for (size_t s = 0; s < layout.scans.size(); s++) {
    const ShapeScan& scan = layout.scans[s];
    const size_t length = cols - (scan.ofDifferences ? 1 : 0);
    for (size_t pattern = 0; pattern < shapePatterns; pattern++) {
      const size_t counted = length - (s + pattern) % 2 * 2 * marginOf(length, scan.dilation);
      units.insert(units.end(), scan.perPattern, 1 / static_cast<double>(counted));
    }
  }
  return units;
}

// Runs all scans along one row after another.
class Scanner {
 public:
  Scanner(const DenseData& x, const ShapeLayout& layout, const float* thresholds)
      : x_(x),
        layout_(layout),
        thresholds_(thresholds),
        row_(x.cols),
        signals_{{{layout, x.cols, false}, {layout, x.cols, true}}} {}

  // Adds to each feature's count; or with weights, to each position's credit.
  void scan(size_t i, uint32_t* counts, const float* weights, float* credit) {
    x_.copyRow(i, row_.data());
    for (Signal<float>& signal : signals_) signal.read(row_.data());
    for (size_t s = 0, feature = 0; s < layout_.scans.size(); s++) {
      const auto [ofDifferences, dilation, perPattern] = layout_.scans[s];
      const Signal<float>& signal = signals_[ofDifferences ? 1 : 0];
      const size_t margin = marginOf(signal.length(), dilation);
      for (size_t begin = 0; begin < signal.length(); begin += shapeBlockLength) {
        if (begin / shapeBlockLength % 64 == 8) checkpoint();
        const size_t end = std::min(signal.length(), begin + shapeBlockLength);
        const auto within = [&](size_t t) { return std::clamp(t, begin, end) - begin; };
        kernels_.fireShapes({.firstTaps = signal.data() + begin - sideTaps * dilation,
                             .length = end - begin,
                             .dilation = dilation,
                             .innerBegin = within(margin),
                             .innerEnd = within(signal.length() - margin),
                             .startsInner = s % 2 == 1,
                             .perPattern = perPattern,
                             .thresholds = thresholds_ + feature,
                             .counts = counts == nullptr ? nullptr : counts + feature,
                             .weights = weights == nullptr ? nullptr : weights + feature,
                             .credit = credit == nullptr ? nullptr : credit + begin});
      }
      feature += shapePatterns * perPattern;
    }
  }

 private:
  const VectorKernels& kernels_ = vectorKernels();
  const DenseData& x_;
  const ShapeLayout& layout_;
  const float* thresholds_;
  std::vector<double> row_;
  std::array<Signal<float>, 2> signals_;
};

// Calls each(scanner, i) for every row.
template <class Each>
void scanRows(const DenseData& x, const ShapeLayout& layout, const double* thresholds, Each each) {
  const std::vector<float> rounded(thresholds, thresholds + layout.features());
  parallelRanges(x.rows, grainFor(32 * x.cols), [&](size_t begin, size_t end) {
    Scanner scanner(x, layout, rounded.data());
    for (size_t i = begin; i < end; i++) each(scanner, i);
    reportProgress(end, x.rows);
  });
}

// Each pattern's taps that weigh 2, as bits, in the order in which fireShapes takes them.
std::vector<unsigned> heavyTaps() {
  std::vector<unsigned> all;
  for (unsigned a = 0; a < shapeTaps; a++) {
    for (unsigned b = a + 1; b < shapeTaps; b++) {
      for (unsigned c = b + 1; c < shapeTaps; c++) all.push_back(1U << a | 1U << b | 1U << c);
    }
  }
  return all;
}

}  // namespace

size_t ShapeLayout::features() const {
  size_t count = 0;
  for (const ShapeScan& scan : scans) count += shapePatterns * scan.perPattern;
  return count;
}

void shapeThresholds(const DenseData& x, const ShapeLayout& layout, const uint32_t* rows,
                     const double* levels, double* out) {
  const VectorKernels& kernels = vectorKernels();
  const std::vector<unsigned> patterns = heavyTaps();
  parallelFor(layout.scans.size(), [&](size_t s) {
    const auto [ofDifferences, dilation, perPattern] = layout.scans[s];
    size_t feature = 0;
    for (size_t before = 0; before < s; before++)
      feature += shapePatterns * layout.scans[before].perPattern;
    Signal<double> signal(layout, x.cols, ofDifferences);
    const size_t length = signal.length();
    std::vector<double> row(x.cols);
    std::vector<double> response(length);
    for (size_t pattern = 0; pattern < shapePatterns; pattern++) {
      checkpoint();
      x.copyRow(readIndex(rows + s * shapePatterns + pattern, x.rows), row.data());
      signal.read(row.data());
      std::fill(response.begin(), response.end(), 0.0);
      for (size_t k = 0; k < shapeTaps; k++) {
        const double* taps = signal.data() + k * dilation - sideTaps * dilation;
        kernels.addScaled((patterns[pattern] >> k & 1U) != 0 ? 2 : -1, {taps}, length,
                          response.data());
      }
      double largest = 0;
      for (size_t t = 0; t < length; t++) largest = std::max(largest, std::abs(signal.data()[t]));
      for (const size_t end = feature + perPattern; feature < end; feature++) {
        const double level = std::fmin(std::fmax(levels[feature], 0), 1);
        const auto rank = static_cast<size_t>(std::round(level * static_cast<double>(length - 1)));
        const double quantile = valueOfRank(response, rank);
        out[feature] =
            static_cast<float>(quantile / 3 + tieMargin * std::max(largest, std::abs(quantile)));
      }
    }
  });
}

void shapeShares(const DenseData& x, const ShapeLayout& layout, const double* thresholds,
                 MatrixView<float> out) {
  const std::vector<double> units = unitShares(layout, x.cols);
  scanRows(x, layout, thresholds, [&](Scanner& scanner, size_t i) {
    std::vector<uint32_t> counts(out.cols);
    scanner.scan(i, counts.data(), nullptr, nullptr);
    for (size_t f = 0; f < out.cols; f++) out.row(i)[f] = static_cast<float>(counts[f] * units[f]);
  });
}

void shapeCredit(const DenseData& x, const ShapeLayout& layout, const double* thresholds,
                 const double* weights, Output out) {
  const std::vector<double> units = unitShares(layout, x.cols);
  std::vector<float> gains(units.size());
  for (size_t f = 0; f < units.size(); f++) gains[f] = static_cast<float>(weights[f] * units[f]);
  scanRows(x, layout, thresholds, [&](Scanner& scanner, size_t i) {
    std::vector<float> credit(x.cols + widestFloatLanes);
    scanner.scan(i, nullptr, gains.data(), credit.data());
    std::copy_n(credit.data(), x.cols, out.row(i));
  });
}

}  // namespace fisher
