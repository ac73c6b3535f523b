#include "binding/registry.h"
#include "kernels/preprocess.h"
#include "linalg/invert_factor.h"

namespace fisher {
namespace {

const Kernel tally("tallyColumns", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Output sums = in.output("tally", tallyParts, x.cols);
  double* roots = in.optionalDoubles("roots", x.cols);
  return {scalarCost * x.rows * x.cols, [=] { tallyColumns(x, sums, roots); }};
});

const Kernel view("viewRows", [](Arguments& in) -> Work {
  const DenseData all = in.dense("x");
  const size_t left = in.count("left", all.cols);
  const auto weights = in.doubles("weights");
  require(weights.size() <= all.cols - left, "The weights reach beyond the last column.");
  const DenseData x = all.columnRange(left, left + weights.size());
  const ColumnView how{in.doubles("fill", x.cols).data(), weights.data(), in.flag("root")};
  const Output out = in.output("out");
  require(out.cols > 0 && out.cols <= x.cols,
          "out must have from 1 to as many columns as weights.");
  const uint32_t* rows = in.words("rows", out.rows).data();
  const double* factors = in.optionalDoubles("factors", out.rows);
  double* squares = in.doubles("squares", out.rows).data();
  return {scalarCost * out.rows * x.cols, [=] { viewRows(x, rows, how, factors, out, squares); }};
});

const Kernel inverse("invertFactor", [](Arguments& in) -> Work {
  const Input factor = in.input("factor");
  require(factor.rows == factor.cols, "The matrix must be square.");
  const Output out = in.output("out", factor.rows, factor.rows);
  return {factor.size() * factor.rows, [=] { invertFactor(factor, out); }};
});

}  // namespace
}  // namespace fisher
