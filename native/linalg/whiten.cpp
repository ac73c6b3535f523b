#include "linalg/whiten.h"

#include "kernels/elementwise.h"
#include "linalg/cholesky.h"
#include "linalg/gemm.h"
#include "linalg/invert_factor.h"
#include "linalg/packed_factor.h"

namespace fisher {
namespace {

bool whitenLarge(const Whitening& work) {
  const Scratch<double> memory(work.gram.size());
  const Output factor{memory.data(), work.gram.rows, work.gram.rows};
  if (!cholesky(work.gram, work.ridge, work.lift, factor)) return false;
  invertFactor(factor, work.whitening);
  if (work.rows.data != nullptr) gemm(1, {work.rows}, {work.whitening}, 0, work.whitenedRows);
  if (work.center) centerColumns(work.whitening);
  return true;
}

}  // namespace

bool whiten(const Whitening& work) {
  if (work.gram.rows > PackedFactor::largestOrder) return whitenLarge(work);
  PackedFactor factor(work.gram.rows);
  if (!factor.factor(work.gram, work.ridge, work.lift)) return false;
  factor.invert(work.center, work.whitening);
  if (work.rows.data != nullptr) factor.whiten(work.rows, work.whitenedRows);
  return true;
}

}  // namespace fisher
