#include "binding/registry.h"
#include "kernels/class_sums.h"
#include "kernels/count_sketch.h"
#include "kernels/dense_gram.h"
#include "kernels/dense_products.h"
#include "kernels/linear_winners.h"
#include "kernels/neighbors.h"
#include "kernels/rough_sweep.h"

namespace fisher {
namespace {

size_t passCost(const DenseData& x, size_t perEntry) { return x.rows * x.cols * (8 + perEntry); }

Moments momentsFor(Arguments& in, const DenseData& x) {
  if (!in.has("means")) return {};
  return {in.doubles("means", x.cols).data(), in.doubles("variances", x.cols).data()};
}

const Kernel times("denseTimes", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Input m = in.input("m", x.cols);
  const Output out = in.output("out", x.rows, m.cols);
  return {passCost(x, m.cols) + 4 * m.size(), [=] { denseTimes(x, m, out); }};
});

const Kernel transposeTimes("denseTransposeTimes", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Input p = in.input("p", x.rows);
  const Output out = in.output("out", x.cols, p.cols);
  return {passCost(x, p.cols) + scalarCost * out.size(), [=] { denseTransposeTimes(x, p, out); }};
});

const Kernel sweep("denseSweep", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Input p = in.input("p", x.rows);
  const Output out = in.output("out", x.rows, p.cols);
  const Output projection = in.optionalOutput("projection", x.cols, p.cols);
  return {passCost(x, 2 * p.cols), [=] { denseSweep(x, p, out, projection); }};
});

const Kernel sweepInFloats("roughSweep", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const double unit = in.number("unit");
  const Input p = in.input("p", x.rows);
  const Output out = in.output("out", x.rows, p.cols);
  return {passCost(x, 2 * p.cols), [=] { roughSweep(x, unit, p, out); }};
});

const Kernel moments("columnMoments", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Moments out = momentsFor(in, x);
  return {passCost(x, 8), [=] { columnMoments(x, out); }};
});

const Kernel rowGram("denseRowGram", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const GramOutput out{in.output("out", x.rows, x.rows), in.flag("accumulate")};
  const bool center = in.flag("center");
  const Moments moments = center ? momentsFor(in, x) : Moments{};
  return {passCost(x, x.rows) + 128 * out.matrix.size(),
          [=] { return denseRowGram(x, center, out, moments); }};
});

const Kernel roughGram("roughRowGram", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const size_t size = in.count("size");
  require(size > 0, "size must be positive.");
  const Philox signs = in.random("signs");
  const size_t bits = in.count("bits");
  require(bits == 8 || bits == 16, "bits must be 8 or 16.");
  const GramOutput out{in.output("out", x.rows, x.rows), in.flag("accumulate")};
  const Moments moments = momentsFor(in, x);
  return {passCost(x, x.rows) + 128 * out.matrix.size(),
          [=] { roughRowGram(x, size, signs, bits, out, moments); }};
});

const Kernel columnGram("denseColumnGram", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const GramOutput out{in.output("out", x.cols, x.cols), in.flag("accumulate")};
  const bool rough = in.flag("rough");
  return {passCost(x, x.cols) + 128 * out.matrix.size(), [=] { denseColumnGram(x, rough, out); }};
});

const Kernel sumsByClass("classSums", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  require(x.mean != nullptr, "mean is needed.");
  const uint32_t* codes = in.words("codes", x.rows).data();
  const Output out = in.output("out", anySize, x.cols);
  require(out.rows > 0, "out needs a row for the squares.");
  return {passCost(x, 8) + 8 * scalarCost * x.rows + scalarCost * out.size(),
          [=] { classSums(x, codes, out); }};
});

const Kernel winners("linearWinners", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Input weights = in.input("weights", x.cols);
  require(weights.cols > 0, "weights needs a column.");
  const double* offsets = in.doubles("offsets", weights.cols).data();
  auto* out = reinterpret_cast<int32_t*>(in.words("winners", x.rows).data());
  return {passCost(x, weights.cols) + scalarCost * (weights.size() + 16 * x.rows),
          [=] { linearWinners(x, weights, offsets, out); }};
});

const Kernel scatter("scatterColumns", [](Arguments& in) -> Work {
  const size_t perColumn = in.count("perColumn");
  const auto sketchFor = [&](size_t cols) -> Scatter {
    return {in.words("buckets", cols * perColumn).data(),
            in.doubles("weights", cols * perColumn).data(), perColumn};
  };
  if (in.isSparse("x")) {
    const SparseData x = in.sparse("x");
    const double* scale = in.optionalDoubles("scale", x.cols);
    const Scatter sketch = sketchFor(x.cols);
    const Output out = in.output("out", x.rows);
    return {scalarCost * (4 * x.stored * perColumn + out.size()),
            [=] { scatterColumns(x, scale, sketch, out); }};
  }
  const DenseData x = in.dense("x");
  const Scatter sketch = sketchFor(x.cols);
  const Output out = in.output("out", x.rows);
  return {passCost(x, scalarCost * perColumn) + scalarCost * out.size(),
          [=] { scatterColumns(x, sketch, out); }};
});

const Kernel nearest("nearestPoints", [](Arguments& in) -> Work {
  const Input queries = in.input("queries");
  const Input points = in.input("points", anySize, queries.cols);
  const double* penalties = in.doubles("penalties", points.rows).data();
  const Output scores = in.output("scores", queries.rows);
  require(scores.cols >= 1 && scores.cols <= points.rows, "scores needs 1 to points.rows columns.");
  uint32_t* indices = in.words("indices", scores.size()).data();
  return {(queries.rows + scalarCost) * (points.size() + scalarCost * points.rows),
          [=] { nearestPoints(queries, points, penalties, indices, scores); }};
});

}  // namespace
}  // namespace fisher
