#include "kernels/sparse_products.h"

#include <array>

#include "kernels/partial_sums.h"
#include "kernels/sparse_rows.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

// Copies the columns that both have, and zeroes any more that `to` has.
void copyColumns(Input from, Output to) {
  const size_t shared = std::min(from.cols, to.cols);
  parallelRanges(from.rows, grainFor(to.cols), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i++) {
      for (size_t k = 0; k < to.cols; k++) to.row(i)[k] = k < shared ? from.row(i)[k] : 0;
    }
  });
}

// Two classes make blocks of one or two columns. Vectors would be mostly padding, and each addition
// would wait for the last. So these keep four sums for each column. X must hold doubles.
template <size_t width>
[[gnu::always_inline]] inline std::array<double, width> narrowRowTimes(const SparseData& x,
                                                                       size_t from, size_t to,
                                                                       const double* m) {
  constexpr size_t ways = 4;
  const auto* values = static_cast<const double*>(x.values.data);
  std::array<std::array<double, width>, ways> sums{};
  const auto add = [&](size_t way, size_t at) {
    const double* row = m + x.column(at) * width;
    for (size_t k = 0; k < width; k++) sums[way][k] += values[at] * row[k];
  };
  size_t at = from;
  for (; at + ways <= to; at += ways) {
    for (size_t way = 0; way < ways; way++) add(way, at + way);
  }
  for (; at < to; at++) add(0, at);
  for (size_t k = 0; k < width; k++) sums[0][k] += sums[1][k] + (sums[2][k] + sums[3][k]);
  return sums[0];
}

template <size_t width>
void narrowTimes(const SparseData& data, size_t begin, size_t end, Input m, Output out) {
  const SparseData x = data;
  for (size_t i = begin; i < end; i++) {
    const auto [from, to] = x.extent(i);
    std::ranges::copy(narrowRowTimes<width>(x, from, to, m.data), out.row(i));
  }
}

template <size_t width>
void narrowSweep(const SparseData& data, size_t begin, size_t end, Input p, Output y) {
  const SparseData x = data;
  for (size_t i = begin; i < end; i++) {
    const auto [from, to] = x.extent(i);
    const auto sums = narrowRowTimes<width>(x, from, to, p.data);
    for (size_t at = from; at < to; at++) {
      double* row = y.data + x.column(at) * width;
      const double weight = static_cast<const double*>(x.values.data)[at];
      for (size_t k = 0; k < width; k++) row[k] += sums[k] * weight;
    }
  }
}

bool isNarrow(const SparseData& x, Input m) {
  return !x.values.single && (m.cols == 1 || m.cols == 2);
}

}  // namespace

void sparseTimes(const SparseData& x, Input m, Output out) {
  const auto narrow = m.cols == 1 ? narrowTimes<1> : narrowTimes<2>;
  const auto times = isNarrow(x, m) ? narrow : vectorKernels().sparseTimes;
  const auto bounds = chunkBounds(x, std::max<size_t>(m.cols, 8));
  parallelFor(bounds.size() - 1,
              [&](size_t chunk) { times(x, bounds[chunk], bounds[chunk + 1], m, out); });
}

void sparseSweep(const SparseData& x, Input p, Output out) {
  const VectorKernels& kernels = vectorKernels();
  // Rows are visited at random, so each is padded to whole, aligned vectors.
  const size_t width = isNarrow(x, p) ? p.cols : roundUp(p.cols, kernels.lanes);
  const auto narrow = p.cols == 1 ? narrowSweep<1> : narrowSweep<2>;
  const auto sweep = isNarrow(x, p) ? narrow : kernels.sparseSweep;
  const Scratch<double> memory(2 * p.rows * width);
  const Output padded{memory.data(), p.rows, width};
  const Output total{memory.data() + padded.size(), p.rows, width};
  copyColumns(p, padded);
  const auto bounds = chunkBounds(x, std::max<size_t>(width, 8));
  const size_t parts = partsFor(16 * x.stored * width, total.size());
  sumParts(parts, total, [&](size_t part, Output sum) {
    for (size_t chunk = part; chunk + 1 < bounds.size(); chunk += parts) {
      checkpoint();
      sweep(x, bounds[chunk], bounds[chunk + 1], padded, sum);
    }
  });
  copyColumns(total, out);
}

}  // namespace fisher
