#include "kernels/viewed_products.h"

#include <cmath>
#include <vector>

#include "kernels/dense_gram.h"
#include "kernels/dense_products.h"
#include "kernels/owned_matrix.h"
#include "kernels/panel_gram.h"

namespace fisher {
namespace {

// The columns [begin, end) of the listed rows, preprocessed.
class ViewedPanel {
 public:
  ViewedPanel(const DenseData& x, std::span<const uint32_t> rows, ColumnView view,
              const double* factors, size_t begin, size_t end)
      : values_(rows.size(), end - begin + padding) {
    const VectorKernels& kernels = vectorKernels();
    const auto rowAt = [&](size_t i) {
      return x.row(readIndex(&rows[std::min(i, rows.size() - 1)], x.rows)).from(begin);
    };
    for (size_t i = 0; i < rows.size(); i++) {
      kernels.viewRow(rowAt(i),
                      {end - begin, rowAt(i + 2).data, view.fill + begin, view.weights + begin,
                       view.root, factors[i], false, values_.row(i)});
    }
  }

  [[nodiscard]] DenseData data(const double* mean = nullptr) const {
    return {{values_.data}, values_.rows, values_.cols - padding, values_.cols, mean};
  }

 private:
  // It keeps the rows out of each other's cache sets.
  static constexpr size_t padding = 8;
  OwnedMatrix values_;
};

void findFactors(const DenseData& x, std::span<const uint32_t> rows, const ViewedGram& each) {
  std::fill_n(each.factors, rows.size(), 1.0);
  if (!each.unitRows) return;
  // Only the rows' lengths are wanted, so the rows themselves are folded into few columns.
  const OwnedMatrix folded(rows.size(), std::min(x.cols, panelDepth));
  viewRows(x, rows.data(), each.view, nullptr, folded, each.factors);
  for (double& factor : std::span(each.factors, rows.size()))
    factor = factor > 0 ? 1 / std::sqrt(factor) : 0;
}

}  // namespace

void viewedGrams(const DenseData& x, std::span<const uint32_t> rows,
                 std::span<const ViewedGram> views) {
  const VectorKernels& kernels = vectorKernels();
  const size_t depth = evenDepth(rows.size(), x.cols);
  std::vector<GramSum> sums;
  for (const ViewedGram& each : views) {
    inStage(0, 0, [&] { findFactors(x, rows, each); });
    const auto pack = [&, depth](size_t index, void* words, double* /*steps*/) {
      const size_t begin = index * depth;
      const ViewedPanel panel(x, rows, each.view, each.factors, begin,
                              std::min(x.cols, begin + depth));
      packCentred(panel.data(), true, depth, words, each.moments.from(begin));
    };
    sums.push_back({{kernels.lanes, depth, sizeof(double), ceilDiv(x.cols, depth),
                     kernels.multiplyDoubles, pack},
                    each.gram});
  }
  panelGrams(sums, false);
  for (const ViewedGram& each : views) completeGram({each.gram}, true);
}

void viewedTransposeTimes(const DenseData& x, std::span<const uint32_t> rows, ColumnView view,
                          const double* factors, Input p, Output out) {
  constexpr size_t width = 192;
  parallelRanges(x.cols, width, [&](size_t begin, size_t end) {
    const ViewedPanel panel(x, rows, view, factors, begin, end);
    serially([&] { denseTransposeTimes(panel.data(x.mean + begin), p, out.rowRange(begin, end)); });
    reportProgress(end, x.cols);
  });
}

}  // namespace fisher
