#include "kernels/column_scan.h"

#include "runtime/job.h"

namespace fisher {
namespace {

constexpr size_t momentsWidth = 512;

}  // namespace

ColumnScan::ColumnScan(const VectorKernels& kernels, const DenseData& all, size_t begin, size_t end,
                       bool shifted)
    : kernels_(&kernels),
      columns_(all.columnRange(begin, end)),
      begin_(begin),
      stride_(roundUp(end - begin, 8) + 8),
      state_(Scratch<double>::zeroed(partCount * stride_)) {
  for (size_t j = 0; j < width(); j++) part(weights)[j] = columns_.scaleAt(j);
  if (!shifted) return;
  double* shift = part(shifts);
  const size_t count = width();
  columns_.values.typed([&](const auto* top) {
    for (size_t sample = 1; sample < sampledRows; sample++) {
      const auto* row = top + sample * columns_.rows / sampledRows * columns_.stride;
      for (size_t j = 0; j < count; j++) shift[j] += static_cast<double>(row[j]) - top[j];
    }
    for (size_t j = 0; j < count; j++) shift[j] = top[j] + shift[j] / sampledRows;
  });
}

void ColumnScan::read(size_t first, Output out, bool accumulate, const void* upcoming) {
  for (size_t i = 0; i < out.rows; i += scanGroup) {
    kernels_->scanRows({columns_.rowRange(first + i, first + std::min(out.rows, i + scanGroup)),
                        upcoming == nullptr ? rowsFrom(first + i + scanGroup).data : upcoming,
                        part(shifts), part(weights), part(sums), part(squares), out.row(i),
                        out.cols, accumulate});
  }
}

void ColumnScan::finish(Moments moments) {
  if (moments.mean == nullptr) return;
  const double share = 1 / static_cast<double>(columns_.rows);
  for (size_t j = 0; j < width(); j++) {
    const double offset = part(sums)[j] * share;
    moments.mean[begin_ + j] = part(shifts)[j] + offset;
    moments.variance[begin_ + j] = part(squares)[j] * share - offset * offset;
  }
}

namespace {

void momentsByColumns(const DenseData& x, Moments moments) {
  const VectorKernels& kernels = vectorKernels();
  parallelRanges(x.cols, momentsWidth, [&](size_t begin, size_t end) {
    ColumnScan scan(kernels, x, begin, end);
    const Scratch<double> unused(scanGroup * scan.width());
    for (size_t i = 0; i < x.rows; i += scanGroup) {
      if (i % 1024 == 0) checkpoint();
      scan.read(i, {unused.data(), std::min(scanGroup, x.rows - i), scan.width()}, false);
    }
    scan.finish(moments);
    reportProgress(end, x.cols);
  });
}

}  // namespace

// Tall data has too few panels to share out, so its rows are cut, and the parts' moments joined.
void columnMoments(const DenseData& x, Moments moments) {
  const size_t parts = x.rows > 16 * x.cols && moments.mean != nullptr ? jobThreads() : 1;
  if (parts == 1 || x.rows < 64 * parts) return momentsByColumns(x, moments);
  const Scratch<double> found(2 * parts * x.cols);
  const auto of = [&](size_t part) {
    return Moments{&found[2 * part * x.cols], &found[(2 * part + 1) * x.cols]};
  };
  const auto start = [&](size_t part) { return x.rows * part / parts; };
  parallelFor(parts, [&](size_t part) {
    momentsByColumns(x.rowRange(start(part), start(part + 1)), of(part));
  });
  for (size_t j = 0; j < x.cols; j++) {
    double mean = of(0).mean[j];
    double variance = of(0).variance[j];
    for (size_t part = 1; part < parts; part++) {
      const double share =
          1 - static_cast<double>(start(part)) / static_cast<double>(start(part + 1));
      const double gap = of(part).mean[j] - mean;
      variance = (1 - share) * (variance + share * gap * gap) + share * of(part).variance[j];
      mean += share * gap;
    }
    moments.mean[j] = mean;
    moments.variance[j] = variance;
  }
}

}  // namespace fisher
