#include "binding/registry.h"
#include "kernels/elementwise.h"
#include "kernels/inspect.h"

namespace fisher {
namespace {

double positionOr(std::optional<size_t> position) {
  return position ? static_cast<double>(*position) : -1;
}

const Kernel combination("combine", [](Arguments& in) -> Work {
  const Input a = in.input("a");
  const Input b = in.has("b") ? in.input("b", a.rows, a.cols) : Input{};
  const double alpha = in.number("alpha");
  const double beta = in.number("beta");
  const Output out = in.output("out", a.rows, a.cols);
  return {scalarCost * a.size(), [=] { combine(alpha, a, beta, b, out); }};
});

const Kernel inner("innerProduct", [](Arguments& in) -> Work {
  const Input a = in.input("a");
  const Input b = in.input("b", a.rows, a.cols);
  return {scalarCost * a.size() / 2, [=] { return innerProduct(a, b); }};
});

const Kernel scale("scaleRows", [](Arguments& in) -> Work {
  const Input a = in.input("a");
  const double* factors = in.doubles("factors", a.rows).data();
  const Input b = in.has("b") ? in.input("b", a.rows, a.cols) : Input{};
  const double beta = in.number("beta");
  const Output out = in.output("out", a.rows, a.cols);
  return {scalarCost * a.size(), [=] { scaleRows(factors, a, beta, b, out); }};
});

const Kernel addRow("addToRows", [](Arguments& in) -> Work {
  const Output m = in.output("m");
  const double* row = in.doubles("row", m.cols).data();
  const double factor = in.number("factor");
  return {scalarCost * m.size(), [=] { addToRows(row, factor, m); }};
});

const Kernel center("centerColumns", [](Arguments& in) -> Work {
  const Output m = in.output("m");
  return {scalarCost * (m.size() + m.rows + m.cols), [=] { centerColumns(m); }};
});

const Kernel centerBothSides("centerGram", [](Arguments& in) -> Work {
  const Output m = in.output("m");
  require(m.rows == m.cols, "m must be square.");
  return {scalarCost * m.size(), [=] { centerGram(m); }};
});

const Kernel mirror("mirrorLower", [](Arguments& in) -> Work {
  const Output m = in.output("m");
  require(m.rows == m.cols, "m must be square.");
  return {scalarCost * m.size(), [=] { mirrorLower(m); }};
});

const Kernel transposition("transpose", [](Arguments& in) -> Work {
  const Input m = in.input("m");
  const Output out = in.output("out", m.cols, m.rows);
  return {scalarCost * (m.size() + m.rows), [=] { transpose(m, out); }};
});

const Kernel nonFinite("findNonFinite", [](Arguments& in) -> Work {
  const auto values = in.values("values");
  const bool allowsGaps = in.flag("allowsGaps");
  return {scalarCost * values.second,
          [=] { return positionOr(findNonFinite(values.first, values.second, allowsGaps)); }};
});

const Kernel badIndex("findBadIndex", [](Arguments& in) -> Work {
  const auto indices = in.words("indices");
  const size_t bound = in.count("bound", UINT32_MAX);
  const bool ascending = in.flag("ascending");
  return {scalarCost * indices.size(),
          [=] { return positionOr(findBadIndex(indices, bound, ascending)); }};
});

const Kernel summary("summarizeVariances", [](Arguments& in) -> Work {
  const auto variances = in.doubles("variances");
  const double* means = in.doubles("means", variances.size()).data();
  double* factors = in.optionalDoubles("scale", variances.size());
  double* out = in.doubles("summary", 4).data();
  return {4 * scalarCost * variances.size(), [=] {
            const VarianceSummary found = summarizeVariances(means, variances, factors);
            out[0] = found.varying;
            out[1] = found.total;
            out[2] = found.logTotal;
            out[3] = found.smallest;
          }};
});

}  // namespace
}  // namespace fisher
