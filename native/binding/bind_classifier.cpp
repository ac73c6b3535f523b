#include "binding/registry.h"
#include "kernels/preprocess.h"
#include "kernels/rbf.h"
#include "kernels/viewed_products.h"
#include "linalg/invert_factor.h"

namespace fisher {
namespace {

constexpr size_t mostViews = 64;

ColumnView viewIn(Arguments& in, size_t cols) {
  return {in.doubles("fill", cols).data(), in.doubles("weights", cols).data(), in.flag("root")};
}

std::span<const uint32_t> listedRows(Arguments& in) {
  const auto rows = in.words("rows");
  require(!rows.empty(), "rows must list a row.");
  return rows;
}

const Kernel tally("tallyColumns", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const Output sums = in.output("tally", tallyParts, x.cols);
  double* roots = in.optionalDoubles("roots", x.cols);
  const double* copies = in.optionalDoubles("copies", x.rows);
  return {scalarCost * x.rows * x.cols, [=] { tallyColumns(x, copies, sums, roots); }};
});

const Kernel view("viewRows", [](Arguments& in) -> Work {
  const DenseData all = in.dense("x");
  const size_t left = in.count("left", all.cols);
  const auto weights = in.doubles("weights");
  require(weights.size() <= all.cols - left, "The weights reach beyond the last column.");
  const DenseData x = all.columnRange(left, left + weights.size());
  const ColumnView how = viewIn(in, x.cols);
  const Output out = in.output("out");
  require(out.cols > 0 && out.cols <= x.cols,
          "out must have from 1 to as many columns as weights.");
  const uint32_t* rows = in.words("rows", out.rows).data();
  const double* factors = in.optionalDoubles("factors", out.rows);
  double* squares = in.doubles("squares", out.rows).data();
  return {scalarCost * out.rows * x.cols, [=] { viewRows(x, rows, how, factors, out, squares); }};
});

const Kernel grams("viewedGrams", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  const auto rows = listedRows(in);
  std::vector<ViewedGram> views;
  in.forEach("views", mostViews, [&] {
    views.push_back({viewIn(in, x.cols),
                     in.flag("unitRows"),
                     in.doubles("factors", rows.size()).data(),
                     in.output("gram", rows.size(), rows.size()),
                     {in.doubles("means", x.cols).data(), in.doubles("variances", x.cols).data()}});
  });
  return {views.size() * rows.size() * x.cols * (2 * scalarCost + rows.size() / 2),
          [=] { viewedGrams(x, rows, views); }};
});

const Kernel projection("viewedTransposeTimes", [](Arguments& in) -> Work {
  const DenseData x = in.dense("x");
  require(x.mean != nullptr, "mean is needed.");
  const auto rows = listedRows(in);
  const ColumnView how = viewIn(in, x.cols);
  const double* factors = in.doubles("factors", rows.size()).data();
  const Input p = in.input("p", rows.size());
  const Output out = in.output("out", x.cols, p.cols);
  return {rows.size() * x.cols * (scalarCost + p.cols),
          [=] { viewedTransposeTimes(x, rows, how, factors, p, out); }};
});

const Kernel rbf("rbfOfGram", [](Arguments& in) -> Work {
  const Input gram = in.input("gram");
  require(gram.rows == gram.cols && gram.rows > 0, "gram must be square, and not empty.");
  const double width = in.number("width");
  const double widening = in.has("widening") ? in.number("widening") : 1;
  const Output out = in.output("out", gram.rows, gram.rows);
  double* means = in.doubles("means", gram.rows).data();
  return {4 * scalarCost * gram.size(),
          [=] { return rbfOfGram(gram, width, widening, out, means); }};
});

const Kernel inverse("invertFactor", [](Arguments& in) -> Work {
  const Input factor = in.input("factor");
  require(factor.rows == factor.cols, "The matrix must be square.");
  const Output out = in.output("out", factor.rows, factor.rows);
  return {factor.size() * factor.rows, [=] { invertFactor(factor, out); }};
});

}  // namespace
}  // namespace fisher
