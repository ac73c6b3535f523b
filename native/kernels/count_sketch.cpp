#include "kernels/count_sketch.h"

#include <array>
#include <cmath>

#include "kernels/sparse_rows.h"

namespace fisher {
namespace {

// Several rows share each look-up of a bucket, and their additions overlap.
constexpr size_t rowGroup = 4;

template <class T, size_t rows>
void scatterRows(const DenseData& x, size_t first, Scatter sketch, Output out) {
  const T* data = static_cast<const T*>(x.row(first).data);
  double* sums = out.row(first);
  std::fill_n(sums, rows * out.cols, 0.0);
  for (size_t j = 0; j < x.cols; j++) {
    std::array<double, rows> centred{};
    for (size_t i = 0; i < rows; i++) centred[i] = data[i * x.stride + j] - x.meanAt(j);
    for (size_t at = j * sketch.perColumn; at < (j + 1) * sketch.perColumn; at++) {
      const size_t bucket = readIndex(sketch.buckets + at, out.cols);
      const double weight = sketch.weights[at] * x.scaleAt(j);
      for (size_t i = 0; i < rows; i++) sums[i * out.cols + bucket] += weight * centred[i];
    }
  }
}

template <class T>
void scatterDense(const DenseData& x, Scatter sketch, Output out) {
  parallelRanges(x.rows, roundUp(grainFor(x.cols), rowGroup), [&](size_t i, size_t end) {
    for (; i + rowGroup <= end; i += rowGroup) scatterRows<T, rowGroup>(x, i, sketch, out);
    for (; i < end; i++) scatterRows<T, 1>(x, i, sketch, out);
    reportProgress(end, x.rows);
  });
}

}  // namespace

void drawSparseSigns(const SketchRows& rows, size_t size, size_t perRow, uint32_t* buckets,
                     double* weights) {
  const double weight = 1 / std::sqrt(static_cast<double>(perRow));
  parallelRanges(rows.count, grainFor(8 * perRow), [&](size_t begin, size_t end) {
    std::array<uint32_t, 4> words{};
    for (size_t i = begin; i < end; i++) {
      const size_t position = rows.numberOf(i) * ceilDiv(perRow, 2);
      for (size_t k = 0, from = 0; k < perRow; k++) {
        if (k % 2 == 0) words = rows.random.block(position + k / 2);
        const size_t to = perRow == 1 ? size : size * (k + 1) / perRow;
        buckets[i * perRow + k] = from + Philox::high(uint64_t{words[k % 2 * 2]} * (to - from));
        weights[i * perRow + k] = (words[k % 2 * 2 + 1] & 1U) == 0 ? weight : -weight;
        from = to;
      }
    }
  });
}

void scatterColumns(const DenseData& x, Scatter sketch, Output out) {
  x.values.typed([&]<class T>(const T* /*numbers*/) { scatterDense<T>(x, sketch, out); });
}

void scatterColumns(const SparseData& x, const double* scale, Scatter sketch, Output out) {
  parallelSparseRows(
      x, 8 * sketch.perColumn + out.cols / 64, [&](size_t i, size_t from, size_t to) {
        double* row = out.row(i);
        std::fill_n(row, out.cols, 0.0);
        for (size_t entry = from; entry < to; entry++) {
          const size_t j = x.column(entry);
          const double value = x.values[entry] * (scale == nullptr ? 1 : scale[j]);
          for (size_t at = j * sketch.perColumn; at < (j + 1) * sketch.perColumn; at++) {
            row[readIndex(sketch.buckets + at, out.cols)] += sketch.weights[at] * value;
          }
        }
      });
}

}  // namespace fisher
