#include "kernels/sparse_layout.h"

#include <atomic>
#include <vector>

#include "kernels/sparse_rows.h"

namespace fisher {

namespace {

// Sums the runs of equal indices in each row of `out`, whose row j ends at ends[j].
void mergeRepeats(const uint32_t* ends, const SparseOutput& out) {
  size_t kept = 0;
  for (size_t j = 0, at = 0; j < out.rows; j++) {
    if (j % 4096 == 0) checkpoint();
    const size_t rowStart = kept;
    for (const size_t end = std::min<size_t>(ends[j], out.values.size()); at < end; at++) {
      if (kept > rowStart && out.indices[kept - 1] == out.indices[at]) {
        out.values[kept - 1] += out.values[at];
      } else {
        out.indices[kept] = out.indices[at];
        out.values[kept++] = out.values[at];
      }
    }
    out.indptr[j + 1] = static_cast<uint32_t>(kept);
  }
}

}  // namespace

// A counting sort, with its offsets in private memory, where JavaScript cannot change them. Each
// part of the rows has its own, which must not outweigh the entries.
void transposeSparse(const SparseData& x, const SparseOutput& out) {
  const size_t parts = std::clamp<size_t>(x.stored / (x.cols / 2 + 65536), 1, jobThreads());
  const Scratch<uint32_t> offsets(parts * x.cols);
  const auto rowsOf = [&](size_t part) {
    return x.rowRange(x.rows * part / parts, x.rows * (part + 1) / parts);
  };
  std::atomic<bool> mayRepeat{false};
  parallelFor(parts, [&](size_t part) {
    uint32_t* counts = &offsets[part * x.cols];
    std::fill_n(counts, x.cols, 0);
    bool ascending = true;
    forEachSparseRow(rowsOf(part), [&](size_t /*i*/, size_t from, size_t to) {
      for (size_t at = from, least = 0; at < to; at++) {
        const size_t j = x.column(at);
        counts[j]++;
        ascending &= j >= least;
        least = j + 1;
      }
    });
    if (!ascending) mayRepeat = true;
  });
  uint32_t total = 0;
  out.indptr[0] = 0;
  for (size_t j = 0; j < x.cols; j++) {
    for (size_t part = 0; part < parts; part++)
      total += std::exchange(offsets[part * x.cols + j], total);
    out.indptr[j + 1] = total;
  }
  parallelFor(parts, [&](size_t part) {
    uint32_t* next = &offsets[part * x.cols];
    const size_t top = x.rows * part / parts;
    forEachSparseRow(rowsOf(part), [&](size_t i, size_t from, size_t to) {
      for (size_t at = from; at < to; at++) {
        const size_t place = next[x.column(at)]++;
        if (place >= out.values.size()) throwBadIndex();
        out.indices[place] = static_cast<uint32_t>(top + i);
        out.values[place] = x.values[at];
      }
    });
  });
  if (mayRepeat) mergeRepeats(&offsets[(parts - 1) * x.cols], out);
}

void takeSparseRows(const SparseData& x, std::span<const uint32_t> rows, const SparseOutput& out) {
  size_t kept = 0;
  out.indptr[0] = 0;
  for (size_t i = 0; i < rows.size(); i++) {
    if (i % 1024 == 0) checkpoint();
    const auto [from, to] = x.extent(readIndex(&rows[i], x.rows));
    if (to - from > out.values.size() - kept) throwBadIndex();
    for (size_t at = from; at < to; at++, kept++) {
      out.indices[kept] = x.indices[at];
      out.values[kept] = x.values[at];
    }
    out.indptr[i + 1] = static_cast<uint32_t>(kept);
  }
}

void orderByFullness(const SparseData& x, uint32_t* order, std::span<uint32_t> histogram) {
  preferHugePages(order, x.rows * sizeof(uint32_t));
  std::vector<uint32_t> next(histogram.size());
  forEachSparseRow(x, [&](size_t /*i*/, size_t from, size_t to) {
    if (to - from >= next.size()) throwBadIndex();
    next[to - from]++;
  });
  std::copy(next.begin(), next.end(), histogram.begin());
  uint32_t fuller = 0;
  for (size_t count = next.size(); count-- > 0;) fuller += std::exchange(next[count], fuller);
  forEachSparseRow(x, [&](size_t i, size_t from, size_t to) {
    if (to - from >= next.size() || next[to - from] >= x.rows) throwBadIndex();
    order[next[to - from]++] = static_cast<uint32_t>(i);
  });
}

void sparseRowMoments(const SparseOutput& x, bool center, Moments moments) {
  const auto n = static_cast<double>(x.cols);
  for (double* each : {moments.mean, moments.variance})
    preferHugePages(each, x.rows * sizeof(double));
  parallelSparseRows(x.view(), 4, [&](size_t i, size_t from, size_t to) {
    const bool full = to - from == x.cols && to > from;
    const double shift = full ? x.values[from] : 0;
    double sum = 0;
    for (size_t at = from; at < to; at++) sum += x.values[at] - shift;
    const double offset = sum / n;
    double squares = (n - static_cast<double>(to - from)) * offset * offset;
    for (size_t at = from; at < to; at++) {
      const double centred = x.values[at] - shift - offset;
      squares += centred * centred;
      if (full && center) x.values[at] = centred;
    }
    moments.mean[i] = shift + offset;
    moments.variance[i] = squares / n;
  });
}

void scaleSparse(const SparseOutput& x, const double* rowFactors, const double* columnFactors) {
  const SparseData view = x.view();
  parallelSparseRows(view, 2, [&](size_t i, size_t from, size_t to) {
    for (size_t at = from; at < to; at++) {
      if (rowFactors != nullptr) x.values[at] *= rowFactors[i];
      if (columnFactors != nullptr) x.values[at] *= columnFactors[view.column(at)];
    }
  });
}

void addColumnSquares(const SparseData& x, double* sums) {
  forEachSparseRow(x, [&](size_t /*i*/, size_t from, size_t to) {
    for (size_t at = from; at < to; at++) sums[x.column(at)] += x.values[at] * x.values[at];
  });
}

}  // namespace fisher
