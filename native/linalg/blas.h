#pragma once

#include <cblas.h>

#include <climits>
#include <complex>
#include <string>

// LAPACKE would otherwise use C's complex types, which C++ lacks.
#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

#include "linalg/blas_buffers.h"
#include "runtime/failure.h"

namespace fisher {

// Holds OpenBLAS to one thread a call: its own threads deadlock a process that forks.
// Returns false if the process's limits leave it no room to work.
bool prepareBlas();
std::string describeBlas();

// BLAS and LAPACK count in 32 bits.
inline int blasInt(size_t value) {
  if (value > INT_MAX) throw Failure("TOO_LARGE", "A matrix is too large for 32-bit BLAS.");
  return static_cast<int>(value);
}

// A leading dimension must be positive even for an empty matrix.
inline int blasStride(size_t value) { return value == 0 ? 1 : blasInt(value); }

}  // namespace fisher
