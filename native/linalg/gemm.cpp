#include "linalg/gemm.h"

#include "kernels/elementwise.h"
#include "kernels/partial_sums.h"
#include "kernels/vector/table.h"
#include "linalg/blas.h"

namespace fisher {
namespace {

constexpr size_t tileSide = 384;
// Up to this many columns in both operands, OpenBLAS spends its time packing them.
constexpr size_t thinWidth = 128;
// Multiply-adds in one BLAS call, which cannot be interrupted.
constexpr size_t callWork = size_t{1} << 26U;

struct Range {
  size_t begin;
  size_t end;
  [[nodiscard]] size_t size() const { return end - begin; }
};

struct Product {
  double alpha;
  Factor a;
  Factor b;
  bool symmetric;

  [[nodiscard]] bool isThin() const {
    return !b.transposed && std::max(a.matrix.cols, b.matrix.cols) <= thinWidth;
  }

  void addThin(Range rows, Range depth, double beta, Output out) const {
    const VectorKernels& kernels = vectorKernels();
    // A stretch of both operands stays in the first-level cache.
    const size_t step = a.transposed ? 16 + 2048 / (a.matrix.cols + b.matrix.cols) : depth.size();
    for (size_t k = depth.begin, count = 0; k < depth.end; k += step, beta = 1) {
      if (++count % 256 == 0) checkpoint();
      kernels.multiplyThin({alpha, a.at(rows.begin, k), a.transposed ? 1 : a.matrix.cols,
                            a.transposed ? a.matrix.cols : 1,
                            b.matrix.rowRange(k, std::min(depth.end, k + step)), beta,
                            out.rowRange(rows.begin, rows.end), symmetric});
    }
  }

  void addTile(Range rows, Range cols, Range depth, double beta, Output out) const {
    if (isThin()) return addThin(rows, depth, beta, out);
    const auto mode = [](Factor factor) { return factor.transposed ? CblasTrans : CblasNoTrans; };
    const size_t step = std::max<size_t>(256, callWork / (rows.size() * cols.size()));
    double* corner = out.row(rows.begin) + cols.begin;
    for (size_t k = depth.begin; k < depth.end; k += step, beta = 1) {
      checkpoint();
      const int count = blasInt(std::min(step, depth.end - k));
      const BlasBuffer buffer;
      if (symmetric && rows.begin == cols.begin) {
        cblas_dsyrk(CblasRowMajor, CblasLower, mode(a), blasInt(rows.size()), count, alpha,
                    a.at(rows.begin, k), blasStride(a.matrix.cols), beta, corner,
                    blasStride(out.cols));
      } else {
        cblas_dgemm(CblasRowMajor, mode(a), mode(b), blasInt(rows.size()), blasInt(cols.size()),
                    count, alpha, a.at(rows.begin, k), blasStride(a.matrix.cols),
                    b.at(k, cols.begin), blasStride(b.matrix.cols), beta, corner,
                    blasStride(out.cols));
      }
    }
  }

  // A small result has too few tiles to share out, so the inner dimension is cut instead.
  void runDeep(double beta, Output out) const {
    const size_t depth = a.cols();
    const size_t parts = partsFor(depth * (out.size() + 64), out.size());
    const Scratch<double> memory(out.size());
    const Output total{memory.data(), out.rows, out.cols};
    sumParts(parts, total, [&](size_t part, Output sum) {
      addTile({0, out.rows}, {0, out.cols}, {depth * part / parts, depth * (part + 1) / parts}, 1,
              sum);
    });
    combine(1, total, beta, beta == 0 ? Output{} : out, out);
  }

  void run(double beta, Output out) const {
    if (out.size() == 0) return;
    if (a.cols() == 0) {
      for (size_t i = 0; i < out.size(); i++) out.data[i] = beta == 0 ? 0 : beta * out.data[i];
      return;
    }
    if (out.rows <= tileSide && out.cols <= tileSide) return runDeep(beta, out);
    const size_t across = ceilDiv(out.cols, tileSide);
    const size_t down = ceilDiv(out.rows, tileSide);
    parallelFor(across * down, [&](size_t index) {
      const size_t i = index / across;
      const size_t j = index % across;
      if (symmetric && j > i) return;
      addTile({out.rows * i / down, out.rows * (i + 1) / down},
              {out.cols * j / across, out.cols * (j + 1) / across}, {0, a.cols()}, beta, out);
      reportProgress(index + 1, across * down);
    });
  }
};

}  // namespace

void gemm(double alpha, Factor a, Factor b, double beta, Output out) {
  Product{alpha, a, b, false}.run(beta, out);
}

void gram(Factor a, Output out) {
  Product{1, a, {a.matrix, !a.transposed}, true}.run(0, out);
  mirrorLower(out);
}

}  // namespace fisher
