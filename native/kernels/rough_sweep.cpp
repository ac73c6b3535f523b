#include "kernels/rough_sweep.h"

#include <array>
#include <cmath>
#include <vector>

#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

// A^T P is summed in floats over this many rows only, so its error does not grow with the data.
constexpr size_t rowChunk = 32 * roughRows;

// One thread's walks down the panels of A's columns.
class Walker {
 public:
  Walker(const DenseData& a, double unit, const float* p, size_t sides)
      : a_(a),
        unit_(unit),
        p_(p),
        sides_(sides),
        floats_(roundUp(a.rows, roughRows) * roughWidth),
        chunkT_(sides * roughWidth),
        lastT_(sides * roughWidth),
        t_(sides * roughWidth),
        y_(Scratch<double>::zeroed(roundUp(a.rows, roughRows) * sides)) {}

  // Adds the last panel's share to y, and projects the columns [begin, end), which may be none.
  void walk(size_t begin, size_t end) {
    DenseData panel = a_.columnRange(begin, end);
    std::array<double, roughWidth> means{};
    std::array<double, roughWidth> scales{};
    for (size_t j = 0; j < panel.cols; j++) {
      means[j] = panel.meanAt(j);
      scales[j] = panel.scaleAt(j) / unit_;
    }
    panel.mean = means.data();
    panel.scale = scales.data();
    t_.clear();
    for (size_t first = 0; first < a_.rows; first += rowChunk) {
      checkpoint();
      chunkT_.clear();
      for (size_t i = first; i < std::min(a_.rows, first + rowChunk); i += roughRows) {
        kernels_.roughSweepRows({blockOf(panel, i), blockOf(panel, i + roughRows), sides_,
                                 &floats_[i * roughWidth], started_ ? lastT_.data() : nullptr,
                                 &y_[i * sides_], p_ + i * sides_, chunkT_.data()});
      }
      for (size_t at = 0; at < t_.size(); at++) t_[at] += chunkT_[at];
    }
    for (size_t at = 0; at < t_.size(); at++) lastT_[at] = static_cast<float>(t_[at]);
    started_ = true;
  }

  void finish(Output sum) {
    walk(0, 0);
    for (size_t at = 0; at < sum.size(); at++) sum.data[at] = y_[at] * unit_ * unit_;
  }

  static constexpr size_t width = roughWidth;

 private:
  static DenseData blockOf(const DenseData& panel, size_t first) {
    if (first >= panel.rows) return {};
    return panel.rowRange(first, std::min(panel.rows, first + roughRows));
  }

  const VectorKernels& kernels_ = vectorKernels();
  const DenseData& a_;
  double unit_;
  const float* p_;
  size_t sides_;
  Scratch<float> floats_;
  Scratch<float> chunkT_;
  Scratch<float> lastT_;
  Scratch<double> t_;
  Scratch<double> y_;
  bool started_ = false;
};

// The same for integers. Less the whole number nearest their mean they are exact as floats, and the
// rest of the mean comes off the products.
class IntegerWalker {
 public:
  IntegerWalker(const DenseData& a, double unit, const float* p, size_t sides)
      : a_(a),
        unit_(unit),
        p_(p),
        sides_(sides),
        floatT_(sides * width),
        t_(sides * width),
        y_(Scratch<double>::zeroed(a.rows * sides)),
        sumsOfP_(sides),
        offsets_(sides) {
    for (size_t at = 0; at < a.rows * sides; at++) sumsOfP_[at % sides] += p[at];
  }

  void walk(size_t begin, size_t end) {
    const DenseData panel = a_.columnRange(begin, end);
    for (size_t j = 0; j < panel.cols; j++)
      shift_[j] = static_cast<float>(std::rint(panel.meanAt(j)));
    t_.clear();
    for (size_t first = 0; first < a_.rows; first += rowChunk) {
      checkpoint();
      floatT_.clear();
      for (size_t i = first; i < std::min(a_.rows, first + rowChunk); i += blockRows)
        kernels_.projectIntegers(blockOf(panel, i), p_ + i * sides_, floatT_.data());
      for (size_t at = 0; at < t_.size(); at++) t_[at] += floatT_[at];
    }
    for (size_t j = 0; j < panel.cols; j++) {
      const double rest = panel.meanAt(j) - shift_[j];
      const double scale = panel.scaleAt(j) / unit_;
      for (size_t k = 0, at = j; k < sides_; k++, at += width) {
        floatT_[at] = static_cast<float>((t_[at] - rest * sumsOfP_[k]) * scale * scale);
        offsets_[k] += rest * floatT_[at];
      }
    }
    for (size_t i = 0; i < a_.rows; i += blockRows) {
      if (i % rowChunk == 0) checkpoint();
      kernels_.expandIntegers(blockOf(panel, i), floatT_.data(), &y_[i * sides_]);
    }
  }

  void finish(Output sum) {
    for (size_t at = 0; at < sum.size(); at++)
      sum.data[at] = (y_[at] - offsets_[at % sides_]) * unit_ * unit_;
  }

  static constexpr size_t width = integerSweepWidth;

 private:
  static constexpr size_t blockRows = roughRows;

  [[nodiscard]] IntegerRows blockOf(const DenseData& panel, size_t first) const {
    const size_t end = std::min(panel.rows, first + blockRows);
    const size_t ahead = std::min(blockRows, panel.rows - end) * panel.stride;
    return {panel.rowRange(first, end), shift_.data(), ahead, sides_};
  }

  const VectorKernels& kernels_ = vectorKernels();
  const DenseData& a_;
  double unit_;
  const float* p_;
  size_t sides_;
  std::array<float, width> shift_{};
  Scratch<float> floatT_;
  Scratch<double> t_;
  Scratch<double> y_;
  std::vector<double> sumsOfP_;
  std::vector<double> offsets_;  // what the rest of the means adds to every row of y
};

template <class PanelWalker>
void sweepWith(const DenseData& a, double unit, const float* p, Output out) {
  constexpr size_t width = PanelWalker::width;
  const size_t panels = ceilDiv(a.cols, width);
  const size_t parts = partsFor(a.cols * out.size(), out.size());
  sumParts(parts, out, [&](size_t part, Output sum) {
    PanelWalker walker(a, unit, p, out.cols);
    const size_t end = panels * (part + 1) / parts;
    for (size_t index = panels * part / parts; index < end; index++) {
      walker.walk(index * width, std::min(a.cols, (index + 1) * width));
      if (part == 0) reportProgress(index + 1, end);
    }
    walker.finish(sum);
  });
}

}  // namespace

void roughSweep(const DenseData& a, double unit, Input p, Output out) {
  const auto narrowP = Scratch<float>::zeroed(roundUp(p.rows, roughRows) * p.cols);
  for (size_t at = 0; at < p.size(); at++) narrowP[at] = static_cast<float>(p.data[at]);
  const auto sweep = a.values.areIntegers() ? sweepWith<IntegerWalker> : sweepWith<Walker>;
  sweep(a, unit, narrowP.data(), out);
}

}  // namespace fisher
