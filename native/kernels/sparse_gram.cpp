#include <vector>

#include "kernels/elementwise.h"
#include "kernels/panel_gram.h"
#include "kernels/sparse_products.h"
#include "kernels/sparse_rows.h"

namespace fisher {
namespace {

// A column this full costs less as a dense one, with all its zeros, than pair by pair.
bool isCrowded(size_t stored, size_t rows) { return stored > 16 + rows / 8; }

// The crowded columns, or none if they would not repay another pass over the result.
std::vector<size_t> crowdedColumns(const SparseData& transposed) {
  std::vector<size_t> columns;
  double pairs = 0;
  forEachSparseRow(transposed, [&](size_t j, size_t from, size_t to) {
    if (!isCrowded(to - from, transposed.cols)) return;
    columns.push_back(j);
    const double share = static_cast<double>(to - from) / static_cast<double>(transposed.cols);
    pairs += share * share;
  });
  if (pairs < 2) columns.clear();
  return columns;
}

void denseGramOf(const SparseData& transposed, const std::vector<size_t>& columns, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const size_t strip = kernels.lanes;
  const size_t panels = ceilDiv(columns.size(), panelDepth);
  const size_t depth = ceilDiv(columns.size(), panels);
  const auto pack = [&](size_t index, void* panel, double* /*steps*/) {
    auto* words = static_cast<double*>(panel);
    std::fill_n(words, roundUp(out.rows, strip) * depth, 0.0);
    for (size_t k = 0; k < depth && index * depth + k < columns.size(); k++) {
      checkpoint();
      const auto [from, to] = transposed.extent(columns[index * depth + k]);
      for (size_t at = from; at < to; at++) {
        const size_t i = transposed.column(at);
        words[(i / strip * depth + k) * strip + i % strip] += transposed.values[at];
      }
    }
  };
  panelGram({strip, depth, sizeof(double), panels, kernels.multiplyDoubles, pack}, out, false);
}

}  // namespace

void sparseGram(const SparseData& x, const SparseData& transposed, Output out) {
  const std::vector<size_t> crowded = crowdedColumns(transposed);
  const bool hasDensePart = !crowded.empty();
  if (hasDensePart) denseGramOf(transposed, crowded, out);
  parallelSparseRows(x, x.rows / 16, [&](size_t i, size_t from, size_t to) {
    double* row = out.row(i);
    if (!hasDensePart) std::fill_n(row, i + 1, 0.0);
    for (size_t at = from; at < to; at++) {
      const double value = x.values[at];
      const auto [first, last] = transposed.extent(x.column(at));
      if (hasDensePart && isCrowded(last - first, x.rows)) continue;
      for (size_t other = first; other < last; other++) {
        const size_t j = transposed.column(other);
        if (j > i) break;
        row[j] += value * transposed.values[other];
      }
    }
    if (i % 64 == 0) reportProgress(i * i, x.rows * x.rows);
  });
  mirrorLower(out);
}

}  // namespace fisher
