#include "kernels/ranks.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <vector>

#include "kernels/owned_matrix.h"
#include "kernels/vector/table.h"
#include "runtime/job.h"

namespace fisher {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr size_t widestPanel = 64;
// A panel of so many numbers is sorted within the first-level cache.
constexpr size_t sortedEntries = 4096;
constexpr size_t rowsPerTask = 1024;

// Copies up to widestPanel columns of a row as doubles.
class RowReader {
 public:
  RowReader(const DenseData& panel, double forGaps) : panel_(panel) {
    fill_.fill(forGaps);
    ones_.fill(1);
  }

  void read(size_t i, double* out) const {
    const Values upcoming = panel_.row(std::min(i + 4, panel_.rows - 1));
    kernels_.viewRow(panel_.row(i), {panel_.cols, upcoming.data, fill_.data(), ones_.data(), false,
                                     1, false, out});
  }

 private:
  const VectorKernels& kernels_ = vectorKernels();
  DenseData panel_;
  std::array<double, widestPanel> fill_{};
  std::array<double, widestPanel> ones_{};
};

// Batcher's merge exchange, a network that sorts any number of rows.
void sortColumns(Output m) {
  const VectorKernels& kernels = vectorKernels();
  const size_t top = std::bit_floor(m.rows - 1);
  for (size_t bit = top; bit > 0; bit /= 2) {
    if (m.rows > sortedEntries) checkpoint();
    kernels.mergeColumns(m, top, bit);
  }
}

size_t rankOfQuantile(size_t k, size_t quantiles, size_t known) {
  return (2 * k + 1) * known / (2 * quantiles);
}

// For the columns of out from `left` on.
void pickQuantiles(Input sorted, size_t width, Output out, size_t left) {
  for (size_t k = 0; k < out.rows; k++)
    std::copy_n(sorted.row(rankOfQuantile(k, out.rows, sorted.rows)), width, out.row(k) + left);
  for (size_t j = 0; j < width; j++) {
    size_t known = sorted.rows;
    while (known > 0 && sorted.row(known - 1)[j] == infinity) known--;
    for (size_t k = 0; k < out.rows && known < sorted.rows; k++)
      out.row(k)[left + j] = known == 0 ? 0 : sorted.row(rankOfQuantile(k, out.rows, known))[j];
  }
}

// The last of the sorted rows whose column j does not exceed the value, or else the first.
size_t lastPlaceOf(Input sorted, size_t j, double value) {
  size_t place = 0;
  for (size_t count = sorted.rows; count > 1; count -= count / 2)
    place += sorted.row(place + count / 2)[j] <= value ? count / 2 : 0;
  return place;
}

// pickQuantiles for rows with copies, which `reader` reads again to find their places.
void pickWeightedQuantiles(Input sorted, const RowReader& reader, const double* copies,
                           size_t width, Output out, size_t left) {
  std::vector<double> ofPlaces(sorted.rows * width);
  std::array<double, widestPanel> values{};
  std::array<double, widestPanel> totals{};
  for (size_t i = 0; i < sorted.rows; i++) {
    if (i % rowsPerTask == rowsPerTask - 1) checkpoint();
    reader.read(i, values.data());
    for (size_t j = 0; j < width; j++) {
      if (values[j] == infinity) continue;
      ofPlaces[j * sorted.rows + lastPlaceOf(sorted, j, values[j])] += copies[i];
      totals[j] += copies[i];
    }
  }
  for (size_t j = 0; j < width; j++) {
    const double* own = ofPlaces.data() + j * sorted.rows;
    size_t place = 0;
    double sum = own[0];
    for (size_t k = 0; k < out.rows; k++) {
      const double mark =
          (static_cast<double>(k) + 0.5) * totals[j] / static_cast<double>(out.rows);
      while (place + 1 < sorted.rows && sum <= mark) sum += own[++place];
      out.row(k)[left + j] = totals[j] > 0 ? sorted.row(place)[j] : 0;
    }
  }
}

}  // namespace

void columnQuantiles(const DenseData& x, const double* copies, Output out) {
  const size_t width =
      std::clamp(std::bit_floor(sortedEntries / x.rows), rankPanelStep, widestPanel);
  parallelRanges(x.cols, roundUp(grainFor(4 * x.rows), width), [&](size_t begin, size_t end) {
    const OwnedMatrix panel(x.rows, width);
    std::fill_n(panel.data, panel.size(), 0.0);
    for (size_t left = begin; left < end; left += width) {
      const size_t right = std::min(end, left + width);
      // Gaps go to the end.
      const RowReader reader(x.columnRange(left, right), infinity);
      for (size_t i = 0; i < x.rows; i++) reader.read(i, panel.row(i));
      sortColumns(panel);
      if (copies == nullptr) {
        pickQuantiles(panel, right - left, out, left);
      } else {
        pickWeightedQuantiles(panel, reader, copies, right - left, out, left);
      }
    }
    reportProgress(end, x.cols);
  });
}

void rankRows(const DenseData& x, Input quantiles, MatrixView<uint8_t> out) {
  const VectorKernels& kernels = vectorKernels();
  const size_t panels = ceilDiv(x.cols, widestPanel);
  const size_t tasks = panels * ceilDiv(x.rows, rowsPerTask);
  parallelRanges(tasks, grainFor(widestPanel * (x.rows + quantiles.rows)),
                 [&](size_t begin, size_t end) {
                   const OwnedMatrix room(quantiles.rows, widestPanel);
                   std::fill_n(room.data, room.size(), 0.0);
                   std::array<double, widestPanel> values{};
                   std::array<int64_t, widestPanel> ranks{};
                   for (size_t task = begin; task < end; task++) {
                     const size_t left = task % panels * widestPanel;
                     const size_t top = task / panels * rowsPerTask;
                     const size_t width = std::min(widestPanel, x.cols - left);
                     const Output own{room.data, room.rows, roundUp(width, rankPanelStep)};
                     for (size_t k = 0; k < own.rows; k++)
                       std::copy_n(quantiles.row(k) + left, width, own.row(k));
                     const RowReader reader(x.columnRange(left, left + width),
                                            std::numeric_limits<double>::quiet_NaN());
                     for (size_t i = top; i < std::min(x.rows, top + rowsPerTask); i++) {
                       reader.read(i, values.data());
                       kernels.rankValues(values.data(), own, ranks.data());
                       std::copy_n(ranks.data(), width, out.row(i) + left);
                     }
                   }
                   reportProgress(end, tasks);
                 });
}

}  // namespace fisher
