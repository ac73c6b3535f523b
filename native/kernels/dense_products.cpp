#include "kernels/dense_products.h"

#include <array>

#include "kernels/packed_projection.h"
#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

constexpr size_t widestPanel = 768;
// Bounds the time between checkpoints, and is the unit of work for tall data.
constexpr size_t rowChunk = 1024;
// With fewer rows than this, transposing M costs more than the product.
constexpr size_t fewRows = 4;
// The most columns of P or M that count as few.
constexpr size_t fewSides = 12;
// With fewer rows, the result is most of the work, and packing saves nothing.
constexpr size_t leastPackedRows = 48;

size_t panelWidth(const DenseData& a, size_t sides) {
  if (sides > fewSides) return 96;
  // Memory is slow to give less than several lines of each row.
  return a.values.areIntegers() ? widestPanel : 192;
}

// One panel of A's columns at a time, with the matching rows of A^T P or M held transposed.
class Panel {
 public:
  Panel(size_t sides, size_t widest) : sides_(sides), width_(widest + 8), t_(sides * width_) {}

  void select(const DenseData& a, size_t first, size_t end) {
    alignas(64) static constexpr std::array<double, widestPanel> zeros{};
    first_ = first;
    columns_ = a.columnRange(first, end);
    if (columns_.mean == nullptr) columns_.mean = zeros.data();
  }

  void project(Input p) {
    t_.clear();
    overRowChunks([&](size_t begin, size_t end) {
      kernels_.projectPanel(columns_.rowRange(begin, end), p.rowRange(begin, end), t_.data(),
                            width_);
    });
    applyScale();
  }

  void expand(Output sum) {
    applyScale();
    overRowChunks([&](size_t begin, size_t end) {
      kernels_.expandPanel(columns_.rowRange(begin, end), t_.data(), width_,
                           sum.rowRange(begin, end));
    });
  }

  void readFrom(Input m) {
    forEachEntry([&](double& entry, size_t j, size_t k) { entry = m.row(first_ + j)[k]; });
  }
  void writeTo(Output out) {
    forEachEntry([&](double entry, size_t j, size_t k) { out.row(first_ + j)[k] = entry; });
  }
  void addTo(Output out) {
    forEachEntry([&](double entry, size_t j, size_t k) { out.row(first_ + j)[k] += entry; });
  }

 private:
  template <class Visit>
  void forEachEntry(Visit visit) {
    for (size_t j = 0; j < columns_.cols; j++) {
      for (size_t k = 0; k < sides_; k++) visit(t_[k * width_ + j], j, k);
    }
  }

  template <class Visit>
  void overRowChunks(Visit visit) {
    for (size_t begin = 0; begin < columns_.rows; begin += rowChunk) {
      checkpoint();
      visit(begin, std::min(columns_.rows, begin + rowChunk));
    }
  }

  void applyScale() {
    if (columns_.scale == nullptr) return;
    forEachEntry([&](double& entry, size_t j, size_t /*k*/) { entry *= columns_.scale[j]; });
  }

  const VectorKernels& kernels_ = vectorKernels();
  size_t sides_;
  size_t width_;  // padded, so that the rows of t do not share cache sets
  Scratch<double> t_;
  DenseData columns_;
  size_t first_ = 0;
};

// Visits the panels in one of `parts` equal shares of A's columns.
template <class Visit>
void forEachPanel(const DenseData& a, size_t sides, size_t part, size_t parts, Visit visit) {
  const size_t width = panelWidth(a, sides);
  Panel panel(sides, width);
  const size_t panels = ceilDiv(a.cols, width);
  const size_t end = panels * (part + 1) / parts;
  for (size_t index = panels * part / parts; index < end; index++) {
    panel.select(a, index * width, std::min(a.cols, (index + 1) * width));
    visit(panel);
    if (part == 0 && parts <= jobThreads() && a.rows <= a.cols) reportProgress(index + 1, end);
  }
}

void addFewRowsTimes(const DenseData& a, Input m, Output sum) {
  const VectorKernels& kernels = vectorKernels();
  std::array<double, widestPanel> centred{};
  for (size_t first = 0; first < a.cols; first += widestPanel) {
    checkpoint();
    const DenseData panel = a.columnRange(first, std::min(a.cols, first + widestPanel));
    for (size_t i = 0; i < a.rows; i++) {
      panel.row(i).typed([&](const auto* row) {
        for (size_t j = 0; j < panel.cols; j++) {
          centred[j] = (row[j] - panel.meanAt(j)) * panel.scaleAt(j);
        }
      });
      kernels.weighRows(centred.data(), m.rowRange(first, first + panel.cols), sum.row(i));
    }
  }
}

void addTimes(const DenseData& a, Input m, size_t part, size_t parts, Output sum) {
  forEachPanel(a, m.cols, part, parts, [&](Panel& panel) {
    panel.readFrom(m);
    panel.expand(sum);
  });
}

void projectPacked(const DenseData& a, Input p, Output out) {
  // Each task packs all of P, so it takes many columns of A.
  const size_t tasks = roundUp(ceilDiv(a.cols, widestPanel), jobThreads());
  parallelRanges(a.cols, roundUp(ceilDiv(a.cols, tasks), 8), [&](size_t begin, size_t end) {
    const Output share = out.rowRange(begin, end);
    prepareToWrite(share.data, share.size() * sizeof(double));
    std::fill_n(share.data, share.size(), 0.0);
    addPackedProjection(a.columnRange(begin, end), p, share);
    reportProgress(end, a.cols);
  });
}

size_t workOf(const DenseData& a, size_t sides) { return a.rows * a.cols * sides; }

}  // namespace

void denseTimes(const DenseData& a, Input m, Output out) {
  if (a.rows < fewRows) {
    sumParts(1, out, [&](size_t /*part*/, Output sum) { addFewRowsTimes(a, m, sum); });
  } else if (a.rows > a.cols) {
    parallelRanges(a.rows, rowChunk / 4, [&](size_t begin, size_t end) {
      const Output rows = out.rowRange(begin, end);
      std::fill_n(rows.data, rows.size(), 0.0);
      addTimes(a.rowRange(begin, end), m, 0, 1, rows);
    });
  } else {
    const size_t parts = partsFor(workOf(a, m.cols), out.size());
    sumParts(parts, out, [&](size_t part, Output sum) { addTimes(a, m, part, parts, sum); });
  }
}

void denseTransposeTimes(const DenseData& a, Input p, Output out) {
  const bool isPacked = p.cols > fewSides && a.rows >= leastPackedRows;
  if (a.rows > a.cols) {
    const size_t parts = partsFor(workOf(a, p.cols), out.size());
    sumParts(parts, out, [&](size_t part, Output sum) {
      const size_t begin = a.rows * part / parts;
      const size_t end = a.rows * (part + 1) / parts;
      if (isPacked && end > begin)
        return addPackedProjection(a.rowRange(begin, end), p.rowRange(begin, end), sum);
      forEachPanel(a.rowRange(begin, end), p.cols, 0, 1, [&](Panel& panel) {
        panel.project(p.rowRange(begin, end));
        panel.addTo(sum);
      });
    });
    return;
  }
  if (isPacked) return projectPacked(a, p, out);
  // Nothing is summed across parts, so more of them even out the threads and change no bits.
  const size_t parts = std::min(8 * jobThreads(), 1 + workOf(a, p.cols) / (size_t{1} << 19U));
  parallelFor(parts, [&](size_t part) {
    const Output share = out.rowRange(out.rows * part / parts, out.rows * (part + 1) / parts);
    prepareToWrite(share.data, share.size() * sizeof(double));
    forEachPanel(a, p.cols, part, parts, [&](Panel& panel) {
      panel.project(p);
      panel.writeTo(out);
    });
  });
}

void denseSweep(const DenseData& a, Input p, Output out, Output projection) {
  const size_t parts = partsFor(2 * workOf(a, p.cols), out.size());
  sumParts(parts, out, [&](size_t part, Output sum) {
    forEachPanel(a, p.cols, part, parts, [&](Panel& panel) {
      panel.project(p);
      if (projection.data != nullptr) panel.writeTo(projection);
      panel.expand(sum);
    });
  });
}

}  // namespace fisher
