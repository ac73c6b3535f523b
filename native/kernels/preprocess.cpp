#include "kernels/preprocess.h"

#include <algorithm>

#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {
namespace {

// Over this many columns, what is kept for each stays in the first-level cache from row to row.
constexpr size_t stripWidth = 512;
// The rows that share one reading of a strip's weights.
constexpr size_t rowGroup = 16;

}  // namespace

void tallyColumns(const DenseData& x, const double* copies, Output tally, double* roots) {
  const VectorKernels& kernels = vectorKernels();
  const size_t width = std::clamp<size_t>(roundUp(ceilDiv(x.cols, jobThreads()), 8), 8, stripWidth);
  parallelRanges(x.cols, width, [&](size_t begin, size_t end) {
    const DenseData strip = x.columnRange(begin, end);
    const auto part = [&](size_t k) { return tally.row(k) + begin; };
    double* ownRoots = roots == nullptr ? nullptr : roots + begin;
    ColumnTally own{part(0), part(1), part(2), part(3), part(4), part(5), ownRoots, 1};
    for (size_t i = 0; i < x.rows; i++) {
      if (i % 1024 == 0) checkpoint();
      if (copies != nullptr) own.copies = copies[i];
      kernels.tallyRow(strip.row(i), strip.row(std::min(i + 2, x.rows - 1)).data, strip.cols, own);
    }
    reportProgress(end, x.cols);
  });
}

void viewRows(const DenseData& x, const uint32_t* rows, ColumnView view, const double* factors,
              Output out, double* squares) {
  const VectorKernels& kernels = vectorKernels();
  const auto rowAt = [&](size_t i) { return x.row(readIndex(rows + i, x.rows)); };
  parallelRanges(out.rows, roundUp(grainFor(x.cols), rowGroup), [&](size_t begin, size_t end) {
    std::fill(squares + begin, squares + end, 0.0);
    for (size_t left = 0, width = 0; left < x.cols; left += width) {
      if (left % (64 * stripWidth) < width) checkpoint();
      const size_t place = left % out.cols;
      width = std::min({stripWidth, x.cols - left, out.cols - place});
      for (size_t i = begin; i < end; i++) {
        const Values upcoming = rowAt(std::min(i + 2, end - 1)).from(left);
        squares[i] += kernels.viewRow(
            rowAt(i).from(left),
            {width, upcoming.data, view.fill + left, view.weights + left, view.root,
             factors == nullptr ? 1 : factors[i], left >= out.cols, out.row(i) + place});
      }
    }
    reportProgress(end, out.rows);
  });
}

}  // namespace fisher
