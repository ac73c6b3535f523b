#include "kernels/rough_sweep.h"

#include <array>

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

}  // namespace

void roughSweep(const DenseData& a, double unit, Input p, Output out) {
  const auto narrowP = Scratch<float>::zeroed(roundUp(p.rows, roughRows) * p.cols);
  for (size_t at = 0; at < p.size(); at++) narrowP[at] = static_cast<float>(p.data[at]);
  const size_t panels = ceilDiv(a.cols, roughWidth);
  const size_t parts = partsFor(a.rows * a.cols * p.cols, out.size());
  sumParts(parts, out, [&](size_t part, Output sum) {
    Walker walker(a, unit, narrowP.data(), p.cols);
    const size_t end = panels * (part + 1) / parts;
    for (size_t index = panels * part / parts; index < end; index++) {
      walker.walk(index * roughWidth, std::min(a.cols, (index + 1) * roughWidth));
      if (part == 0) reportProgress(index + 1, end);
    }
    walker.finish(sum);
  });
}

}  // namespace fisher
