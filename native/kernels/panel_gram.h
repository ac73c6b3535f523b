#pragma once

#include <algorithm>
#include <functional>

#include "kernels/vector/table.h"
#include "runtime/job.h"
#include "runtime/scratch.h"

namespace fisher {

// The words of a row that one packed panel holds.
constexpr size_t panelDepth = 256;

// Up to this order, a panel and the whole result stay near one core's cache.
constexpr size_t privateOrder = 640;

// The depth of the panels of a matrix of so many rows and words. Narrow panels are scanned within
// the first-level cache, and rounded more finely. But each adds to the whole result, which costs
// more where that is large. Panels of one depth waste less on padding than full ones and a thin
// last one.
constexpr size_t evenDepth(size_t rows, size_t words) {
  const size_t most = rows <= privateOrder && words > panelDepth ? panelDepth / 2 : panelDepth;
  return roundUp(ceilDiv(words, ceilDiv(words, most)), 16);
}

// Packs `rows` rows, which fill(first, count, words) makes a strip at a time. Zeros pad the last.
template <class Word, class Fill>
void packRows(size_t rows, size_t strip, void (*packStrip)(const Word*, size_t, Word*), void* words,
              Fill fill, size_t depth = panelDepth) {
  auto staged = Scratch<Word>::zeroed(strip * depth);
  for (size_t first = 0; first < rows; first += strip) {
    if (first % 256 == 0) checkpoint();
    if (first + strip > rows) staged.clear();
    fill(first, std::min(strip, rows - first), staged.data());
    packStrip(staged.data(), depth, static_cast<Word*>(words) + first * depth);
  }
}

// A matrix B that is made a panel of columns at a time, in the packed form of PackedProduct.
struct PanelSource {
  size_t strip;  // rows that are packed together
  size_t depth;  // words of a row in one panel
  size_t wordBytes;
  size_t panels;
  void (*multiply)(const PackedProduct&);
  // Fills in a panel's words and, for integers, its steps, for whole strips of rows.
  std::function<void(size_t index, void* words, double* steps)> pack;
  // Set if each panel reads one run of columns: where the first does.
  UpcomingRows firstPanel = {};
};

// Sets the lower triangle of out to that of B B^T, or adds that to it. With `before`, the sum
// starts from that matrix, and what out held is not read.
void panelGram(const PanelSource& source, Output out, bool accumulate, Input before = {});

struct GramSum {
  PanelSource source;
  Output out;
  Input before = {};

  // Row i of what an accumulating sum starts from.
  [[nodiscard]] const double* startOf(size_t i) const {
    return before.data == nullptr ? out.row(i) : before.row(i);
  }
};

// The same for several matrices of one shape. If they are small, they take each panel in turn, so
// that sources which read the same data find it in the cache.
void panelGrams(std::span<const GramSum> sums, bool accumulate);

}  // namespace fisher
