#include <algorithm>

#include "binding/registry.h"
#include "kernels/ranks.h"
#include "kernels/row_transforms.h"
#include "kernels/shapes.h"
#include "kernels/vector/table.h"

namespace fisher {
namespace {

constexpr size_t mostScans = 64;
constexpr size_t mostPerPattern = 64;

DenseData rowsIn(Arguments& in) {
  const DenseData x = in.dense("x");
  require(x.rows > 0 && x.cols > 0, "x must not be empty.");
  return x;
}

ShapeLayout layoutIn(Arguments& in, size_t cols) {
  ShapeLayout layout{in.number("centre"), in.number("factor"), {}};
  in.forEach("scans", mostScans, [&] {
    const bool ofDifferences = in.flag("ofDifferences");
    require(cols > 1 || !ofDifferences, "One column has no differences.");
    layout.scans.push_back({ofDifferences, in.count("dilation", std::max<size_t>(1, cols / 8)),
                            in.count("perPattern", mostPerPattern)});
  });
  return layout;
}

const Kernel quantiles("columnQuantiles", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const Output out = in.output("out", anySize, x.cols);
  const double* copies = in.optionalDoubles("copies", x.rows);
  return {4 * scalarCost * (x.rows + out.rows) * x.cols, [=] { columnQuantiles(x, copies, out); }};
});

const Kernel ranks("rankRows", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const Input levels = in.input("quantiles", anySize, x.cols);
  require(levels.rows <= INT8_MAX, "The ranks must fit a byte.");
  const MatrixView<uint8_t> out{in.bytes("out", x.rows * x.cols).data(), x.rows, x.cols};
  return {2 * x.rows * levels.size(), [=] { rankRows(x, levels, out); }};
});

const Kernel logs("logRows", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const Output out = in.output("out", x.rows, x.cols);
  return {4 * scalarCost * out.size(), [=] { logRows(x, out); }};
});

const Kernel filter("filterRows", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const Input filters = in.input("filters");
  require(filters.rows == filters.cols && filters.rows > 0 && filters.rows <= x.cols,
          "filters must be square, and no wider than x.");
  const Output out = in.output("out", x.rows, x.cols);
  const bool keepsSize = in.has("keepsSize") && in.flag("keepsSize");
  return {(4 * scalarCost + filters.rows) * out.size(),
          [=] { filterRows(x, filters, keepsSize, out); }};
});

const Kernel thresholds("shapeThresholds", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const ShapeLayout layout = layoutIn(in, x.cols);
  const uint32_t* rows = in.words("rows", shapePatterns * layout.scans.size()).data();
  const double* levels = in.doubles("levels", layout.features()).data();
  double* out = in.doubles("out", layout.features()).data();
  return {4 * scalarCost * layout.features() * x.cols,
          [=] { shapeThresholds(x, layout, rows, levels, out); }};
});

const Kernel shares("shapeShares", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const ShapeLayout layout = layoutIn(in, x.cols);
  const double* bounds = in.doubles("thresholds", layout.features()).data();
  const size_t width = layout.features();
  const MatrixView<float> out{in.floats("out", x.rows * width).data(), x.rows, width};
  return {out.size() * (scalarCost + x.cols), [=] { shapeShares(x, layout, bounds, out); }};
});

const Kernel credit("shapeCredit", [](Arguments& in) -> Work {
  const DenseData x = rowsIn(in);
  const ShapeLayout layout = layoutIn(in, x.cols);
  const double* bounds = in.doubles("thresholds", layout.features()).data();
  const double* weights = in.doubles("weights", layout.features()).data();
  const Output out = in.output("out", x.rows, x.cols);
  return {2 * out.size() * layout.features(),
          [=] { shapeCredit(x, layout, bounds, weights, out); }};
});

}  // namespace
}  // namespace fisher
