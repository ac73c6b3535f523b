#pragma once

#include "kernels/vector/table.h"
#include "runtime/scratch.h"

namespace fisher {

// Cholesky's factor L, kept in the form that the vector kernels read. It packs once, where LAPACK
// packs for every block, which makes it several times as quick on a few hundred rows.
class PackedFactor {
 public:
  // Beyond this, a group of rows outgrows a core's cache, and the copy's memory begins to matter.
  static constexpr size_t largestOrder = 2048;

  explicit PackedFactor(size_t order);

  // L L^T = m + ridge I + constant (in every entry), from m's lower triangle. Returns false if that
  // is not positive definite.
  bool factor(Input m, double ridge, double constant);

  // Sets the lower triangle of `out` to L.
  void writeTo(Output out) const;
  // out = L^-T, less the mean of each column if `center`.
  void invert(bool center, Output out) const;
  // out = rows L^-T
  void whiten(Input rows, Output out) const;

  enum Direction : unsigned { forward = 1, backward = 2, both = 3 };
  // b = L^-1 b, or L^-T b, or the second of the first.
  void solve(Output b, Direction direction = both) const;
  // Takes a factor that `writeTo` or LAPACK made.
  void adopt(Input factor);

 private:
  // Strips of rows that lie `stride` apart, and are zero before the column `from`.
  struct Group {
    double* rows;
    size_t stride;
    size_t strips;
    size_t from = 0;
  };

  [[nodiscard]] double* stripAt(size_t row) const;
  [[nodiscard]] Group groupAt(size_t row) const;
  [[nodiscard]] StripSolve step(const Group& group, size_t column) const;
  void substitute(const Group& group, size_t first, size_t end) const;
  void packGroup(Input m, size_t top, double ridge, double constant) const;
  bool factorGroup(size_t top, size_t first);
  template <class Visit>
  void inGroups(size_t rows, Visit visit) const;

  const VectorKernels& kernels_ = vectorKernels();
  size_t lanes_;
  size_t groupRows_;
  size_t order_;
  size_t padded_;  // to whole strips, with rows of the identity
  Scratch<double> strips_;
  Scratch<double> reciprocals_;
};

}  // namespace fisher
