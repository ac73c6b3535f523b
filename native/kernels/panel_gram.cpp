#include "kernels/panel_gram.h"

#include <vector>

#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {
namespace {

constexpr size_t slabPanels = 16;

struct Corner {
  size_t i;
  size_t j;
};

// Room for some packed panels, and their products a block of the result at a time.
class Panels {
 public:
  Panels(const PanelSource& source, size_t order, size_t count)
      : source_(source),
        order_(order),
        rowBytes_(source.depth * source.wordBytes),
        words_(count * order * rowBytes_),
        steps_(count * order) {}

  static size_t blockSize(size_t order) { return order > 1500 ? 192 : 96; }

  // From any source of the same shape.
  void pack(const PanelSource& source, size_t index, size_t slot) const {
    source.pack(index, rowsFrom(slot, 0), &steps_[slot * order_]);
  }

  void addBlock(size_t slot, Corner at, double* sum, size_t stride,
                UpcomingRows* ahead = nullptr) const {
    const size_t block = blockSize(order_);
    const double* steps = &steps_[slot * order_];
    source_.multiply({rowsFrom(slot, at.i), rowsFrom(slot, at.j), std::min(block, order_ - at.i),
                      std::min(block, order_ - at.j), source_.depth, at.i == at.j, sum, stride,
                      steps + at.i, steps + at.j, ahead});
  }

 private:
  [[nodiscard]] char* rowsFrom(size_t slot, size_t row) const {
    return &words_[(slot * order_ + row) * rowBytes_];
  }

  const PanelSource& source_;
  size_t order_;
  size_t rowBytes_;
  Scratch<char> words_;
  Scratch<double> steps_;
};

// The diagonal blocks are half the work, so they come last and even out the threads.
std::vector<Corner> lowerBlocks(size_t order) {
  const size_t block = Panels::blockSize(order);
  std::vector<Corner> corners;
  for (size_t i = 0; i < order; i += block) {
    for (size_t j = 0; j < i; j += block) corners.push_back({i, j});
  }
  for (size_t i = 0; i < order; i += block) corners.push_back({i, i});
  return corners;
}

// Each thread takes its own panels and keeps its own sums, so none waits for another.
void sumPrivately(std::span<const GramSum> all, size_t order, bool accumulate) {
  const PanelSource& shape = all[0].source;
  const size_t parts = std::clamp<size_t>(shape.panels / 2, 1, jobThreads());
  const size_t stride = order + 8;
  const Scratch<double> sums(all.size() * parts * order * stride);
  const auto sumOf = [&](size_t k, size_t part) {
    return &sums[(k * parts + part) * order * stride];
  };
  const auto corners = lowerBlocks(order);
  // With too few panels to share out, the threads take a matrix each.
  const size_t teams = parts < jobThreads() ? all.size() : 1;
  parallelFor(parts * teams, [&](size_t task) {
    const size_t part = task % parts;
    const size_t first = task / parts;
    for (size_t k = first; k < all.size(); k += teams) {
      for (size_t i = 0; i < order; i++)
        std::fill_n(sumOf(k, part) + i * stride, roundUp(i + 1, shape.strip), 0.0);
    }
    const Panels panel(shape, order, 1);
    const size_t end = shape.panels * (part + 1) / parts;
    for (size_t index = shape.panels * part / parts; index < end; index++) {
      UpcomingRows ahead = index + 1 < end ? shape.firstPanel : UpcomingRows{};
      if (ahead.rows > 0) ahead.row += (index + 1) * shape.depth * ahead.bytesPerWord;
      for (size_t k = first; k < all.size(); k += teams) {
        panel.pack(all[k].source, index, 0);
        for (const Corner at : corners)
          panel.addBlock(0, at, sumOf(k, part) + at.i * stride + at.j, stride, &ahead);
      }
      if (task == 0) reportProgress(index + 1, end);
    }
  });
  const size_t rows = all[0].out.rows;
  parallelRanges(all.size() * rows, grainFor(rows), [&](size_t begin, size_t end) {
    for (size_t at = begin; at < end; at++) {
      const size_t i = at % rows;
      double* out = all[at / rows].out.row(i);
      if (!accumulate) std::fill_n(out, i + 1, 0.0);
      for (size_t part = 0; part < parts; part++) {
        const double* start = accumulate && part == 0 ? all[at / rows].startOf(i) : out;
        const double* sum = sumOf(at / rows, part) + i * stride;
        for (size_t j = 0; j <= i; j++) out[j] = start[j] + sum[j];
      }
    }
  });
}

// The threads pack a slab of panels together, and then share out the blocks of the one result.
void sumBySlabs(const GramSum& gram, size_t order, bool accumulate) {
  const PanelSource& source = gram.source;
  const Output out = gram.out;
  const size_t slab = std::min(source.panels, roundUp(slabPanels, jobThreads()));
  const Panels panels(source, order, slab);
  const size_t block = Panels::blockSize(order);
  const auto corners = lowerBlocks(order);
  for (size_t first = 0; first < source.panels; first += slab) {
    const size_t count = std::min(slab, source.panels - first);
    parallelFor(count, [&](size_t slot) { panels.pack(source, first + slot, slot); });
    parallelFor(corners.size(), [&](size_t index) {
      const Corner at = corners[index];
      const size_t rows = std::min(block, out.rows - at.i);
      const size_t cols = std::min(block, out.cols - at.j);
      const size_t stride = block + 8;
      const auto sum = Scratch<double>::zeroed(block * stride);
      for (size_t r = 0; r < rows && (accumulate || first > 0); r++) {
        const double* start = first == 0 ? gram.startOf(at.i + r) : out.row(at.i + r);
        std::copy_n(start + at.j, cols, &sum[r * stride]);
      }
      for (size_t slot = 0; slot < count; slot++) {
        checkpoint();
        panels.addBlock(slot, at, sum.data(), stride);
      }
      for (size_t r = 0; r < rows; r++)
        std::copy_n(&sum[r * stride], cols, out.row(at.i + r) + at.j);
    });
    reportProgress(first + count, source.panels);
  }
}

}  // namespace

void panelGrams(std::span<const GramSum> sums, bool accumulate) {
  if (sums.empty()) return;
  const size_t order = roundUp(sums[0].out.rows, sums[0].source.strip);
  if (order <= privateOrder) return sumPrivately(sums, order, accumulate);
  for (const GramSum& sum : sums) sumBySlabs(sum, order, accumulate);
}

void panelGram(const PanelSource& source, Output out, bool accumulate, Input before) {
  const GramSum sum{source, out, before};
  panelGrams({&sum, 1}, accumulate);
}

}  // namespace fisher
