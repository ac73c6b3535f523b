#include "kernels/packed_projection.h"

#include <vector>

#include "kernels/panel_gram.h"

namespace fisher {
namespace {

// A packed block of this many columns, from each of A and P, stays in the second-level cache.
constexpr size_t blockWidth = 96;

}  // namespace

void addPackedProjection(const DenseData& a, Input p, Output out) {
  const VectorKernels& kernels = vectorKernels();
  const std::vector<double> zeros(std::max(a.cols, p.cols));
  const std::vector<double> ones(zeros.size(), 1.0);
  const auto completed = [&](DenseData x) {
    if (x.mean == nullptr) x.mean = zeros.data();
    if (x.scale == nullptr) x.scale = ones.data();
    return x;
  };
  const size_t sides = roundUp(p.cols, kernels.lanes);
  const size_t step = ceilDiv(a.rows, ceilDiv(a.rows, panelDepth));
  const Scratch<double> packedA(blockWidth * step);
  const Scratch<double> packedP(sides * step);
  const auto sums = Scratch<double>::zeroed(roundUp(a.cols, kernels.lanes) * sides);
  for (size_t top = 0; top < a.rows; top += step) {
    const size_t depth = std::min(step, a.rows - top);
    const DenseData rows = completed(a).rowRange(top, top + depth);
    kernels.packColumns(completed(DenseData::of(p.rowRange(top, top + depth))), depth,
                        packedP.data());
    for (size_t left = 0; left < a.cols; left += blockWidth) {
      checkpoint();
      const DenseData block = rows.columnRange(left, std::min(a.cols, left + blockWidth));
      kernels.packColumns(block, depth, packedA.data());
      for (size_t k = 0; k < sides; k += blockWidth) {
        kernels.multiplyDoubles(
            {packedA.data(), &packedP[k * depth], roundUp(block.cols, kernels.lanes),
             std::min(blockWidth, sides - k), depth, false, &sums[left * sides + k], sides});
      }
    }
  }
  for (size_t j = 0; j < a.cols; j++) {
    for (size_t k = 0; k < p.cols; k++) out.row(j)[k] += sums[j * sides + k];
  }
}

}  // namespace fisher
