#include "kernels/dense_gram.h"

#include <cmath>
#include <vector>

#include "kernels/elementwise.h"
#include "kernels/grid_gram.h"
#include "kernels/panel_gram.h"
#include "kernels/vector/bytes.h"
#include "runtime/isa.h"
#include "runtime/job.h"

namespace fisher {
namespace {

// A panel's columns are rounded this many at a time, while the second-level cache holds them.
constexpr size_t roundedTogether = 64;

// The scans of all columns that fold onto [begin, end).
std::vector<ColumnScan> foldedScans(const VectorKernels& kernels, const DenseData& x, size_t begin,
                                    size_t end, size_t size, Philox signs) {
  std::vector<ColumnScan> scans;
  for (size_t first = begin; first < x.cols; first += size) {
    ColumnScan& scan = scans.emplace_back(kernels, x, first, std::min(x.cols, first + end - begin));
    if (size >= x.cols) break;
    std::array<uint32_t, 4> bits{};
    for (size_t j = first; j < first + scan.width(); j++) {
      if (j == first || j % 128 == 0) bits = signs.block(j / 128);
      if (((bits[j / 32 % 4] >> (j % 32)) & 1U) != 0) scan.negate(j - first);
    }
  }
  return scans;
}

UpcomingRows firstPanelOf(const DenseData& x, size_t columnsPerWord) {
  const size_t bytes = x.values.itemBytes();
  return {static_cast<const char*>(x.values.data), x.rows, x.stride * bytes,
          columnsPerWord * bytes};
}

void sumInto(const PanelSource& source, bool center, GramOutput out) {
  panelGram(source, out.matrix, out.accumulate, out.before);
  completeGram(out, center);
}

RoundedFormat roundedFormat(const VectorKernels& kernels, [[maybe_unused]] size_t bits,
                            size_t depth) {
#ifdef __x86_64__
  if (bits == 8 && kernels.lanes == 8 && hasVnni()) return avx512::byteFormat(depth);
#endif
  return {2 * depth, 2 * depth, kernels.roundRow, kernels.multiplyPairs};
}

// Less a whole number within the range of bytes, a panel's products are exact in 32 bits.
bool isWholeAndSmall(const DenseData& x) {
  if (x.values.itemBytes() != 1 || x.scale != nullptr) return false;
  for (size_t j = 0; j < x.cols; j++) {
    if (!(std::abs(x.meanAt(j)) < 256) || x.meanAt(j) != std::rint(x.meanAt(j))) return false;
  }
  return true;
}

}  // namespace

void completeGram(GramOutput out, bool center) {
  if (out.accumulate) return;
  mirrorLower(out.matrix);
  if (center) centerGram(out.matrix);
}

void packCentred(const DenseData& panel, bool center, size_t depth, void* words, Moments moments) {
  const VectorKernels& kernels = vectorKernels();
  ColumnScan scan(kernels, panel, 0, panel.cols, center);
  const auto read = [&](size_t first, size_t count, double* rows) {
    scan.read(first, {rows, count, depth}, false);
  };
  packRows(panel.rows, kernels.lanes, kernels.packDoubles, words, read, depth);
  scan.finish(moments);
}

size_t denseRowGram(const DenseData& x, bool center, GramOutput out, Moments moments) {
  const VectorKernels& kernels = vectorKernels();
  const std::optional<double> step = sampleGridStep(x);
  std::vector<size_t> starts;
  const size_t depth = step ? panelDepth : evenDepth(x.rows, x.cols);
  if (step) {
    starts = gridRowGram(x, *step, center, out.matrix, out.accumulate, moments);
  } else {
    for (size_t first = 0; first < x.cols; first += depth) starts.push_back(first);
  }
  const auto pack = [&](size_t index, void* words, double* /*steps*/) {
    const size_t first = starts[index];
    packCentred(x.columnRange(first, std::min(x.cols, first + depth)), center, depth, words,
                moments.from(first));
  };
  if (!step || !starts.empty()) {
    panelGram({kernels.lanes, depth, sizeof(double), starts.size(), kernels.multiplyDoubles, pack,
               step ? UpcomingRows{} : firstPanelOf(x, 1)},
              out.matrix, out.accumulate || step);
  }
  completeGram(out, center);
  return starts.size();
}

void roughRowGram(const DenseData& x, size_t size, Philox signs, size_t bits, GramOutput out,
                  Moments moments) {
  const VectorKernels& kernels = vectorKernels();
  size = std::min(size, x.cols);
  const size_t depth = bits == 16 ? evenDepth(x.rows, ceilDiv(size, 2)) : panelDepth;
  const RoundedFormat format = roundedFormat(kernels, bits, depth);
  const size_t width = format.columns;
  const size_t strip = 2 * kernels.lanes;
  const auto pack = [&](size_t index, void* words, double* steps) {
    auto scans =
        foldedScans(kernels, x, index * width, std::min(size, (index + 1) * width), size, signs);
    const auto memory = Scratch<double>::zeroed(scanGroup * (format.padded + 8));
    std::fill_n(steps, roundUp(x.rows, strip), 0.0);
    packRows(
        x.rows, strip, kernels.packPairs, words,
        [&](size_t first, size_t count, uint32_t* pairs) {
          for (size_t top = 0; top < count; top += scanGroup) {
            const Output folded{memory.data(), std::min(scanGroup, count - top), format.padded + 8};
            for (size_t s = 0; s < scans.size(); s++) {
              // What is read next: the same rows of the next block, or the next rows of the
              // first.
              const Values upcoming = s + 1 < scans.size()
                                          ? scans[s + 1].rowsFrom(first + top)
                                          : scans[0].rowsFrom(first + top + scanGroup);
              scans[s].read(first + top, folded, s > 0, upcoming.data);
            }
            for (size_t i = top; i < top + folded.rows; i++) {
              steps[first + i] =
                  format.round(folded.row(i - top), format.padded, pairs + i * depth);
            }
          }
        },
        depth);
    for (ColumnScan& scan : scans) scan.finish(moments);
  };
  sumInto({strip, depth, sizeof(uint32_t), ceilDiv(size, width), format.multiply, pack,
           size == x.cols && bits == 16 ? firstPanelOf(x, 2) : UpcomingRows{}},
          true, out);
}

void denseColumnGram(const DenseData& x, bool rough, GramOutput out) {
  const VectorKernels& kernels = vectorKernels();
  const std::vector<double> zeros(x.mean == nullptr ? x.cols : 0);
  const std::vector<double> ones(x.scale == nullptr ? x.cols : 0, 1.0);
  DenseData a = x;
  if (x.mean == nullptr) a.mean = zeros.data();
  if (x.scale == nullptr) a.scale = ones.data();
  const bool areWhole = isWholeAndSmall(x);
  const bool inPairs = rough || areWhole;
  // A block of a running sum has few panels, where padding the last would show.
  const bool isBlock = out.before.data != nullptr && x.rows > 0;
  const size_t depth = isBlock ? ceilDiv(x.rows, ceilDiv(x.rows, panelDepth)) : panelDepth;
  const size_t height = inPairs ? 2 * panelDepth : depth;
  const auto panelAt = [&](size_t index) {
    checkpoint();
    return a.rowRange(index * height, std::min(a.rows, (index + 1) * height));
  };
  const auto pack = [&](size_t index, void* words, double* /*steps*/) {
    kernels.packColumns(panelAt(index), depth, static_cast<double*>(words));
  };
  const size_t strip = 2 * kernels.lanes;
  const auto packRounded = [&](size_t index, void* words, double* steps) {
    const DenseData panel = panelAt(index);
    Scratch<double> doubles(roundedTogether * height);
    for (size_t left = 0; left < a.cols; left += roundedTogether) {
      const DenseData columns = panel.columnRange(left, std::min(a.cols, left + roundedTogether));
      if (columns.cols % strip != 0) doubles.clear();
      kernels.packColumns(columns, height, doubles.data());
      for (size_t j = 0; j < columns.cols; j += strip) {
        kernels.roundStrip(&doubles[j * height], panelDepth, areWhole,
                           static_cast<uint32_t*>(words) + (left + j) * panelDepth,
                           steps + left + j);
      }
    }
  };
  const size_t panels = ceilDiv(x.rows, height);
  if (inPairs) {
    sumInto({strip, panelDepth, sizeof(uint32_t), panels, kernels.multiplyPairs, packRounded},
            false, out);
  } else {
    sumInto({kernels.lanes, depth, sizeof(double), panels, kernels.multiplyDoubles, pack}, false,
            out);
  }
}

}  // namespace fisher
