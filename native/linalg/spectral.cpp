#include "linalg/spectral.h"

#include "kernels/inspect.h"
#include "linalg/blas.h"
#include "linalg/small_eigen.h"
#include "runtime/job.h"
#include "runtime/pool.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

// LAPACK destroys its input, and may loop for ever on NaN, so it gets a checked copy.
Scratch<double> finiteCopy(Input m) {
  Scratch<double> copy(m.size());
  std::copy_n(m.data, m.size(), copy.data());
  if (findNonFinite({copy.data()}, m.size())) {
    throw Failure("NOT_FINITE", "A product of the data overflowed. Scale the values down.");
  }
  return copy;
}

// Asks a routine for its workspace size, and then runs it.
template <class Routine>
int withWorkspace(Routine routine) {
  double size = 0;
  const int info = routine(&size, -1);
  if (info != 0) return info;
  const Scratch<double> work(static_cast<size_t>(size));
  int outcome = 0;
  pool::runUninterrupted([&] {
    const BlasBuffer buffer;
    outcome = routine(work.data(), blasInt(work.size()));
  });
  checkpoint();
  return outcome;
}

void checkInfo(int info, const std::string& routine) {
  if (info < 0) throw Failure("INVALID_ARGUMENT", routine + " refused an argument.");
  if (info > 0) throw Failure("NOT_CONVERGED", routine + " did not converge. Rescale the data.");
}

}  // namespace

void symmetricEigen(Input m, double* values, Output vectors) {
  const size_t n = m.rows;
  if (n == 0) return;
  // The size query itself would overflow.
  blasInt(1 + 6 * n + 2 * n * n);
  const auto a = finiteCopy(m);
  if (n <= smallEigenOrder && smallEigen({a.data(), n, n}, values, vectors)) return;
  const Scratch<double> ascending(n);
  const Scratch<int> integers(3 + 5 * n);
  const int info = withWorkspace([&](double* work, int size) {
    return LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', blasInt(n), a.data(), blasInt(n),
                               ascending.data(), work, size, integers.data(),
                               blasInt(integers.size()));
  });
  checkInfo(info, "dsyevd");
  for (size_t k = 0; k < n; k++) {
    values[k] = ascending[n - 1 - k];
    for (size_t i = 0; i < n; i++) vectors.row(i)[k] = a[(n - 1 - k) * n + i];
  }
}

// LAPACK sees the transpose, so its U is our V^T and its V^T our U.
void thinSvd(Input m, Output u, double* values, Output vt) {
  const size_t rank = std::min(m.rows, m.cols);
  if (rank == 0) return;
  blasInt(std::max(m.size(), 4 * rank * rank + 7 * rank + 64 * (m.rows + m.cols)));
  const int rows = blasInt(m.cols);
  const int cols = blasInt(m.rows);
  const Scratch<int> integers(8 * rank);
  // LAPACK reads its results back as it works, so they too stay out of JavaScript's reach.
  const Scratch<double> left(vt.size());
  const Scratch<double> right(u.size());
  const Scratch<double> singular(rank);
  auto a = finiteCopy(m);
  int info = withWorkspace([&](double* work, int size) {
    return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'S', rows, cols, a.data(), rows, singular.data(),
                               left.data(), rows, right.data(), blasInt(rank), work, size,
                               integers.data());
  });
  if (info > 0) {
    a = finiteCopy(m);
    info = withWorkspace([&](double* work, int size) {
      return LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'S', 'S', rows, cols, a.data(), rows,
                                 singular.data(), left.data(), rows, right.data(), blasInt(rank),
                                 work, size);
    });
  }
  checkInfo(info, "The SVD");
  std::copy_n(left.data(), left.size(), vt.data);
  std::copy_n(right.data(), right.size(), u.data);
  std::copy_n(singular.data(), rank, values);
}

// LAPACK sees the transpose, so its columns are our rows.
void pivotRows(Input m, std::span<uint32_t> order) {
  if (order.empty()) return;
  blasInt(std::max(m.size(), 128 * (m.rows + 1)));
  const auto a = finiteCopy(m);
  const auto pivots = Scratch<int>::zeroed(m.rows);
  const Scratch<double> reflectors(std::min(m.rows, m.cols));
  const int info = withWorkspace([&](double* work, int size) {
    return LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, blasInt(m.cols), blasInt(m.rows), a.data(),
                               blasInt(m.cols), pivots.data(), reflectors.data(), work, size);
  });
  checkInfo(info, "dgeqp3");
  for (size_t k = 0; k < order.size(); k++) order[k] = static_cast<uint32_t>(pivots[k] - 1);
}

}  // namespace fisher
