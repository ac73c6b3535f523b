// The WebAssembly module: the addon's own inner loops, as functions of plain numbers.
// Each call is short. lib/backend/wasm/ cuts the work up, and so can pause between calls.
#include <cstdlib>

#include "kernels/vector/prelude.h"

// The loops are included, and not reached through their table, so that unused ones are left out.
namespace fisher {
namespace {
#define FISHER_VECTOR_BYTES 16
#include "kernels/vector/simd.inc"
// The rest need simd.inc.
#include "kernels/vector/pack.inc"
#include "kernels/vector/product.inc"
#include "kernels/vector/shapes.inc"
#include "kernels/vector/sweep.inc"

DenseData tileOf(Input x, const double* mean = nullptr) {
  DenseData tile = DenseData::of(x);
  tile.mean = mean;
  return tile;
}

}  // namespace

// lib/backend/wasm/module.ts says what each one does.
#pragma GCC visibility push(default)
extern "C" {

void* allocate(size_t lines) {
  constexpr size_t lineBytes = 64;
  return lines > SIZE_MAX / lineBytes ? nullptr : std::aligned_alloc(lineBytes, lines * lineBytes);
}

void release(void* memory) { std::free(memory); }

void scanTile(const double* x, size_t rows, size_t cols, double* state, double* out,
              size_t outStride, bool accumulate) {
  for (size_t i = 0; i < rows; i += scanGroup) {
    const size_t count = std::min(scanGroup, rows - i);
    const RowScan scan{.rows = tileOf({x + i * cols, count, cols}),
                       .upcoming = x,
                       .shift = state,
                       .weight = state + cols,
                       .sum = state + 2 * cols,
                       .squares = state + 3 * cols,
                       .out = out + i * outStride,
                       .outStride = outStride,
                       .accumulate = accumulate};
    if (accumulate) {
      withCount<Scan<double, true>, scanGroup>(count, scan);
    } else {
      withCount<Scan<double, false>, scanGroup>(count, scan);
    }
  }
}

void roundRows(const double* x, size_t rows, size_t depth, uint32_t* pairs, double* steps) {
  for (size_t i = 0; i < rows; i++)
    steps[i] = roundRow(x + 2 * i * depth, 2 * depth, pairs + i * depth);
}

void packPairRows(const uint32_t* pairs, size_t rows, size_t depth, uint32_t* packed) {
  for (size_t i = 0; i < rows; i += 2 * lanes)
    packStrip<Words>(pairs + i * depth, depth, packed + i * depth);
}

void packDoubleRows(const double* x, size_t rows, size_t depth, double* packed) {
  for (size_t i = 0; i < rows; i += lanes)
    packStrip<Doubles>(x + i * depth, depth, packed + i * depth);
}

void multiplyBlock(const void* a, const void* b, size_t rows, size_t cols, size_t depth,
                   double* out, const double* stepsA, const double* stepsB) {
  std::fill_n(out, rows * cols, 0.0);
  const PackedProduct product{a, b, rows, cols, depth, a == b, out, cols, stepsA, stepsB};
  if (stepsA == nullptr) return multiplyPacked<DoubleTile>(product);
  multiplyPacked<PairTile<false>>(product);
}

void projectTile(const double* x, size_t rows, size_t cols, const double* mean, const double* p,
                 size_t sides, double* t) {
  projectPanelOf<double>(tileOf({x, rows, cols}, mean), {p, rows, sides}, t, cols);
}

void expandTile(const double* x, size_t rows, size_t cols, const double* mean, const double* t,
                size_t sides, double* y) {
  expandPanelOf<double>(tileOf({x, rows, cols}, mean), t, cols, {y, rows, sides});
}

void fireShapeBlock(const float* firstTaps, size_t length, size_t dilation, size_t innerBegin,
                    size_t innerEnd, bool startsInner, size_t perPattern, const float* thresholds,
                    uint32_t* counts, const float* weights, float* credit) {
  fireShapes({firstTaps, length, dilation, innerBegin, innerEnd, startsInner, perPattern,
              thresholds, counts, weights, credit});
}
}
#pragma GCC visibility pop

}  // namespace fisher
