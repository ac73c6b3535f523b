#pragma once

#include "kernels/views.h"

namespace fisher {

// A matrix, or its transpose, as one side of a product.
struct Factor {
  Input matrix;
  bool transposed = false;

  [[nodiscard]] size_t rows() const { return transposed ? matrix.cols : matrix.rows; }
  [[nodiscard]] size_t cols() const { return transposed ? matrix.rows : matrix.cols; }
  [[nodiscard]] const double* at(size_t i, size_t j) const {
    return transposed ? matrix.row(j) + i : matrix.row(i) + j;
  }
};

// out = alpha A B + beta out, in tiles on our pool.
void gemm(double alpha, Factor a, Factor b, double beta, Output out);

// out = A A^T, in half the operations.
void gram(Factor a, Output out);

}  // namespace fisher
