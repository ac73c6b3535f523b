#include "binding/registry.h"
#include "kernels/sparse_layout.h"
#include "kernels/sparse_products.h"

namespace fisher {
namespace {

size_t passCost(const SparseData& x, size_t perEntry = 0) {
  return (x.stored + x.rows) * 4 * (scalarCost + perEntry);
}

const Kernel times("sparseTimes", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  const Input m = in.input("m", x.cols);
  const Output out = in.output("out", x.rows, m.cols);
  return {passCost(x, m.cols), [=] { sparseTimes(x, m, out); }};
});

const Kernel sweep("sparseSweep", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  const Input p = in.input("p", x.cols);
  const Output out = in.output("out", x.cols, p.cols);
  return {passCost(x, 2 * p.cols) + scalarCost * p.size(), [=] { sparseSweep(x, p, out); }};
});

const Kernel gram("sparseGram", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  const SparseData transposed = in.sparse("transposed", x.cols, x.rows);
  const Output out = in.output("out", x.rows, x.rows);
  return {passCost(x, x.rows) + scalarCost * out.size(), [=] { sparseGram(x, transposed, out); }};
});

const Kernel transpose("transposeSparse", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  const SparseOutput out = in.sparseOutput("out", x.cols, x.rows);
  return {passCost(x) + passCost(out.view()), [=] { transposeSparse(x, out); }};
});

const Kernel take("takeSparseRows", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  const auto rows = in.words("rows");
  const SparseOutput out = in.sparseOutput("out", rows.size(), x.cols);
  return {passCost(out.view()), [=] { takeSparseRows(x, rows, out); }};
});

const Kernel order("orderByFullness", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  uint32_t* rows = in.words("order", x.rows).data();
  const auto histogram = in.words("histogram", x.cols + 1);
  return {passCost(x) + scalarCost * x.cols, [=] { orderByFullness(x, rows, histogram); }};
});

const Kernel moments("sparseRowMoments", [](Arguments& in) -> Work {
  const SparseOutput x = in.sparseOutput("x");
  const Moments out{in.doubles("means", x.rows).data(), in.doubles("variances", x.rows).data()};
  const bool center = in.flag("center");
  return {passCost(x.view()), [=] { sparseRowMoments(x, center, out); }};
});

const Kernel scale("scaleSparse", [](Arguments& in) -> Work {
  const SparseOutput x = in.sparseOutput("x");
  const double* rowFactors = in.optionalDoubles("rowFactors", x.rows);
  const double* columnFactors = in.optionalDoubles("columnFactors", x.cols);
  return {passCost(x.view()), [=] { scaleSparse(x, rowFactors, columnFactors); }};
});

const Kernel squares("addColumnSquares", [](Arguments& in) -> Work {
  const SparseData x = in.sparse("x");
  double* sums = in.doubles("sums", x.cols).data();
  return {passCost(x), [=] { addColumnSquares(x, sums); }};
});

}  // namespace
}  // namespace fisher
