#include "fused/add_rows.h"

#include <cstring>
#include <vector>

#include "kernels/class_sums.h"
#include "kernels/dense_gram.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {

namespace {

// The fingerprints of rows that several threads take in parts.
class PartialPrints {
 public:
  explicit PartialPrints(size_t cols)
      : parts_(jobThreads(), std::vector<uint64_t>(printsPerColumn * cols)) {}

  void add(size_t part, const DenseData& rows) {
    vectorKernels().addFingerprints(rows, parts_[part].data());
  }

  // The words need not be aligned for 64 bits.
  void addTo(uint32_t* prints) const {
    for (size_t at = 0; at < parts_[0].size(); at++) {
      uint64_t total = 0;
      std::memcpy(&total, prints + 2 * at, sizeof total);
      for (const auto& part : parts_) total += part[at];
      std::memcpy(prints + 2 * at, &total, sizeof total);
    }
  }

 private:
  std::vector<std::vector<uint64_t>> parts_;
};

}  // namespace

void addFingerprints(const DenseData& x, uint32_t* prints) {
  PartialPrints partial(x.cols);
  const size_t step = grainFor(x.cols);
  for (size_t i = 0; i < x.rows; i += step) {
    checkpoint();
    partial.add(0, x.rowRange(i, std::min(x.rows, i + step)));
  }
  partial.addTo(prints);
}

void addRows(const RowAddition& work) {
  const DenseData& x = work.x;
  // The products come first, since their arithmetic hides the wait for memory.
  denseColumnGram(x, false, {work.products, true, work.before});
  PartialPrints partial(x.cols);
  classSums(x, work.codes, work.sums,
            [&](size_t part, const DenseData& rows) { partial.add(part, rows); });
  partial.addTo(work.prints);
  const size_t classes = work.sumsBefore.rows;
  parallelRanges(x.cols, roundUp(grainFor(classes + 1), 64), [&](size_t begin, size_t end) {
    std::fill(work.totals + begin, work.totals + end, 0.0);
    for (size_t k = 0; k < classes; k++) {
      double* sum = work.sums.row(k);
      const double* before = work.sumsBefore.row(k);
      for (size_t j = begin; j < end; j++) work.totals[j] += sum[j] += before[j];
    }
    for (size_t j = begin; j < end; j++) work.squares[j] = work.products.row(j)[j];
  });
}

}  // namespace fisher
