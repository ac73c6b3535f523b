#include "kernels/class_sums.h"

#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"

namespace fisher {

void classSums(const DenseData& x, const uint32_t* codes, Output out,
               const std::function<void(size_t, const DenseData&)>& visit) {
  const VectorKernels& kernels = vectorKernels();
  const size_t classes = out.rows - 1;
  const size_t step = grainFor(x.cols);
  const size_t parts = partsFor(8 * x.rows * x.cols, out.size());
  sumParts(parts, out, [&](size_t part, Output sums) {
    const size_t end = x.rows * (part + 1) / parts;
    for (size_t i = x.rows * part / parts; i < end; i += step) {
      checkpoint();
      const DenseData rows = x.rowRange(i, std::min(end, i + step));
      kernels.addByClass(rows, codes + i, sums.rowRange(0, classes), sums.row(classes));
      if (visit) visit(part, rows);
    }
  });
}

}  // namespace fisher
