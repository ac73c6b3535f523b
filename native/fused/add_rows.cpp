#include "fused/add_rows.h"

#include <cstring>
#include <vector>

#include "kernels/class_sums.h"
#include "kernels/dense_gram.h"
#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {

void addFingerprints(const DenseData& x, uint32_t* prints) {
  const VectorKernels& kernels = vectorKernels();
  const size_t size = 2 * x.cols;
  const size_t step = roundUp(grainFor(x.cols), 8);
  const size_t parts = partsFor(8 * x.rows * x.cols, size);
  std::vector<std::vector<uint64_t>> sums(parts, std::vector<uint64_t>(size));
  parallelFor(parts, [&](size_t part) {
    uint64_t* own = sums[part].data();
    const size_t end = x.rows * (part + 1) / parts;
    for (size_t i = x.rows * part / parts; i < end; i += step) {
      checkpoint();
      kernels.addFingerprints(x.rowRange(i, std::min(end, i + step)), own, own + x.cols);
    }
  });
  // Words need not be aligned for 64 bits.
  for (size_t at = 0; at < size; at++) {
    uint64_t total = 0;
    std::memcpy(&total, prints + 2 * at, sizeof total);
    for (const auto& own : sums) total += own[at];
    std::memcpy(prints + 2 * at, &total, sizeof total);
  }
}

void addRows(const RowAddition& work) {
  const DenseData& x = work.x;
  classSums(x, work.codes, work.sums);
  addFingerprints(x, work.prints);
  denseColumnGram(x, false, {work.products, true, work.before});
}

}  // namespace fisher
