#include "kernels/class_sums.h"

#include <vector>

#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {

void classSums(const DenseData& x, const uint32_t* codes, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const size_t classes = out.rows - 1;
  const std::vector<double> ones(x.cols, 1.0);
  constexpr size_t prefetchBytes = 2048;
  const size_t ahead = ceilDiv(prefetchBytes, x.cols * x.values.itemBytes());
  const size_t parts = partsFor(8 * x.rows * x.cols, out.size());
  sumParts(parts, out, [&](size_t part, Output sums) {
    const auto unused = Scratch<double>::zeroed(x.cols);
    const size_t end = x.rows * (part + 1) / parts;
    for (size_t i = x.rows * part / parts; i < end; i++) {
      if (i % 256 == 0) checkpoint();
      kernels.scanRows({x.rowRange(i, i + 1), x.row(std::min(i + ahead, x.rows - 1)).data, x.mean,
                        ones.data(), unused.data(), sums.row(classes),
                        sums.row(readIndex(codes + i, classes)), 0, true});
    }
  });
}

}  // namespace fisher
