#include "fused/residual_blocks.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/dense_products.h"
#include "kernels/elementwise.h"
#include "kernels/inspect.h"
#include "kernels/owned_matrix.h"
#include "kernels/vector/table.h"
#include "linalg/cholesky.h"
#include "linalg/gemm.h"
#include "runtime/job.h"

namespace fisher {
namespace {

// Where a pivot's square is 1 less a leverage, a smaller one is lost in that subtraction.
constexpr double leastPivot = 1e-5;

bool factorBlock(const GroupedResiduals& r, std::span<const size_t> rows, Output factor) {
  if (rows.size() == 1) return (factor.data[0] = std::sqrt(r.diagonal[rows[0]])) > 0;
  const OwnedMatrix own(rows.size(), r.vectors.cols);
  for (size_t t = 0; t < rows.size(); t++)
    std::copy_n(r.vectors.row(rows[t]), own.cols, own.row(t));
  gram({own}, factor);
  combine(r.weight, factor, 0, {}, factor);
  return cholesky(factor, r.identity, -r.constant, factor);
}

// The diagonal of R, and the sum of U's rows with these factors, in one reading of U.
std::vector<double> gatherRows(const GroupedResiduals& r, const double* factors) {
  const VectorKernels& kernels = vectorKernels();
  const Input u = r.vectors;
  std::vector<double> sum(u.cols);
  std::vector<double> plainSum(u.cols);
  for (size_t i = 0; i < u.rows; i++) {
    if (i % 256 == 0) checkpoint();
    const double squares = kernels.addAndSquare(u.row(i), u.cols, plainSum.data());
    r.diagonal[i] = r.identity - r.constant + r.weight * squares;
    kernels.addScaled(factors[i], {u.row(i)}, u.cols, sum.data());
  }
  return sum;
}

}  // namespace

bool factorEachGroup(const GroupedResiduals& r, const GroupVisitor& visit) {
  std::vector<size_t> rows;
  std::vector<double> memory;
  size_t first = 0;
  for (size_t g = 1; g < r.starts.size(); g++) {
    if (g % 64 == 0) checkpoint();
    const size_t end = readIndex(&r.starts[g], r.members.size() + 1);
    if (end <= first) throwBadIndex();
    const size_t size = end - first;
    rows.resize(size);
    for (size_t t = 0; t < size; t++) rows[t] = readIndex(&r.members[first + t], r.vectors.rows);
    memory.resize(size * size);
    const Output factor{memory.data(), size, size};
    if (!factorBlock(r, rows, factor) || !visit(rows, first, factor)) return false;
    first = end;
  }
  if (first != r.members.size()) throwBadIndex();
  return true;
}

bool heldOutResiduals(const GroupedResiduals& r, const double* targets, const double* moments,
                      Input whitening, double* out) {
  const Input u = r.vectors;
  std::vector<double> coordinates = gatherRows(r, targets);
  if (moments != nullptr)
    gemm(1, {Input{moments, 1, u.cols}}, {whitening}, 0, {coordinates.data(), 1, u.cols});
  denseTimes(DenseData::of(u), {coordinates.data(), u.cols, 1}, {out, u.rows, 1});
  for (size_t i = 0; i < u.rows; i++) out[i] = r.identity * targets[i] + r.weight * out[i];
  const bool holds = factorEachGroup(r, [&](std::span<const size_t> rows, size_t, Input factor) {
    for (size_t t = 0; t < rows.size(); t++) {
      if (!(factor.row(t)[t] > r.identity * leastPivot)) return false;
      for (size_t k = 0; k < t; k++) out[rows[t]] -= factor.row(t)[k] * out[rows[k]];
      out[rows[t]] /= factor.row(t)[t];
    }
    for (size_t t = rows.size(); t-- > 0;) {
      out[rows[t]] /= factor.row(t)[t];
      for (size_t k = 0; k < t; k++) out[rows[k]] -= factor.row(t)[k] * out[rows[t]];
    }
    return true;
  });
  return holds && !findNonFinite({out}, u.rows);
}

}  // namespace fisher
