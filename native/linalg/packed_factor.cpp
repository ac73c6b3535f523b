#include "linalg/packed_factor.h"

#include <vector>

#include "runtime/job.h"

namespace fisher {
namespace {

// The columns that are finished between two meetings of the threads: whole groups at every width.
constexpr size_t panelWidth = 48;
// Multiply-adds that are worth waking a thread for.
constexpr size_t taskWork = size_t{1} << 19U;

// A group's rows are stored up to its last column, so the groups form a staircase.
size_t entriesBefore(size_t group, size_t groupRows) {
  return groupRows * groupRows * group * (group + 1) / 2;
}

}  // namespace

PackedFactor::PackedFactor(size_t order)
    : lanes_(kernels_.lanes),
      groupRows_(kernels_.groupStrips * lanes_),
      order_(order),
      padded_(roundUp(order, lanes_)),
      strips_(entriesBefore(ceilDiv(order, groupRows_), groupRows_)),
      reciprocals_(padded_) {}

double* PackedFactor::stripAt(size_t row) const {
  const size_t group = row / groupRows_;
  return &strips_[entriesBefore(group, groupRows_) + row % groupRows_ * (group + 1) * groupRows_];
}

// The strips from this row to the end of its group.
PackedFactor::Group PackedFactor::groupAt(size_t row) const {
  const size_t end = roundUp(row + 1, groupRows_);
  return {stripAt(row), end * lanes_, (std::min(end, padded_) - row) / lanes_};
}

StripSolve PackedFactor::step(const Group& group, size_t column) const {
  return {stripAt(column), &reciprocals_[column], column,    group.rows,
          group.stride,    group.strips,          group.from};
}

void PackedFactor::substitute(const Group& group, size_t first, size_t end) const {
  for (size_t column = first; column < end; column += lanes_)
    kernels_.solveForward(step(group, column));
}

void PackedFactor::packGroup(Input m, size_t top, double ridge, double constant) const {
  for (size_t row = top; row < std::min(padded_, top + groupRows_); row += lanes_) {
    const size_t end = std::min(order_, row + lanes_);
    double* strip = stripAt(row);
    kernels_.rowsToStrip(m.rowRange(row, end), end, constant, strip);
    for (size_t i = row; i < row + lanes_; i++)
      strip[i * lanes_ + i - row] += i < order_ ? ridge : 1;
  }
}

// Finishes a group whose columns before `first` are known.
bool PackedFactor::factorGroup(size_t top, size_t first) {
  substitute(groupAt(top), first, top);
  const size_t end = std::min(padded_, top + groupRows_);
  for (size_t row = top; row < end; row += lanes_) {
    if (!kernels_.factorCorner(stripAt(row), row, &reciprocals_[row])) return false;
    if (row + lanes_ < end) substitute(groupAt(row + lanes_), row, row + lanes_);
  }
  return true;
}

bool PackedFactor::factor(Input m, double ridge, double constant) {
  parallelRanges(order_, roundUp(grainFor(order_ / 2), groupRows_), [&](size_t begin, size_t end) {
    for (size_t top = begin; top < end; top += groupRows_) packGroup(m, top, ridge, constant);
  });
  for (size_t first = 0; first < padded_; first += panelWidth) {
    const size_t next = std::min(padded_, first + panelWidth);
    for (size_t top = first; top < next; top += groupRows_) {
      if (!factorGroup(top, first)) return false;
    }
    const size_t grain = roundUp(ceilDiv(taskWork, panelWidth * next), groupRows_);
    parallelRanges(padded_ - next, grain, [&](size_t begin, size_t end) {
      for (size_t top = begin; top < end; top += groupRows_)
        substitute(groupAt(next + top), first, next);
    });
    reportProgress(next, padded_);
  }
  return true;
}

void PackedFactor::adopt(Input factor) {
  for (size_t top = 0; top < order_; top += groupRows_) packGroup(factor, top, 0, 0);
  for (size_t i = 0; i < padded_; i++) reciprocals_[i] = i < order_ ? 1 / factor.row(i)[i] : 1;
}

void PackedFactor::writeTo(Output out) const {
  parallelRanges(order_, roundUp(grainFor(order_ / 2), lanes_), [&](size_t begin, size_t end) {
    for (size_t row = begin; row < end; row += lanes_) {
      const size_t bottom = std::min(order_, row + lanes_);
      kernels_.stripToRows(stripAt(row), bottom, nullptr, out.rowRange(row, bottom));
    }
  });
}

// Calls visit(group, top, bottom) for each group of so many rows, with memory for it.
template <class Visit>
void PackedFactor::inGroups(size_t rows, Visit visit) const {
  const size_t grain = roundUp(ceilDiv(2 * taskWork, padded_ * padded_ + 1), groupRows_);
  parallelRanges(rows, grain, [&](size_t begin, size_t end) {
    const Scratch<double> memory(groupRows_ * (padded_ + 2));
    for (size_t top = begin; top < end; top += groupRows_) {
      const size_t bottom = std::min(end, top + groupRows_);
      const Group group{memory.data(), (padded_ + 2) * lanes_, ceilDiv(bottom - top, lanes_)};
      visit(group, top, bottom);
    }
  });
}

void PackedFactor::invert(bool center, Output out) const {
  std::vector<double> means(center ? order_ : 0, 1 / static_cast<double>(order_));
  if (center) whiten({means.data(), 1, order_}, {means.data(), 1, order_});
  inGroups(order_, [&](Group group, size_t top, size_t bottom) {
    std::fill_n(group.rows, group.strips * group.stride, 0.0);
    const auto stripOf = [&](size_t row) {
      return group.rows + (row - top) / lanes_ * group.stride;
    };
    for (size_t i = top; i < bottom; i++) stripOf(i)[i * lanes_ + i % lanes_] = 1;
    group.from = top;
    substitute(group, top, padded_);
    for (size_t row = top; row < bottom; row += lanes_) {
      kernels_.stripToRows(stripOf(row), order_, center ? means.data() : nullptr,
                           out.rowRange(row, std::min(bottom, row + lanes_)));
    }
  });
}

void PackedFactor::whiten(Input rows, Output out) const {
  inGroups(rows.rows, [&](const Group& group, size_t top, size_t bottom) {
    const auto eachStrip = [&](auto visit) {
      for (size_t s = 0, row = top; row < bottom; s++, row += lanes_)
        visit(group.rows + s * group.stride, row, std::min(bottom, row + lanes_));
    };
    eachStrip([&](double* strip, size_t begin, size_t end) {
      kernels_.rowsToStrip(rows.rowRange(begin, end), order_, 0, strip);
    });
    substitute(group, 0, padded_);
    eachStrip([&](const double* strip, size_t begin, size_t end) {
      kernels_.stripToRows(strip, order_, nullptr, out.rowRange(begin, end));
    });
  });
}

// The columns of b are the rows of the strips, so nothing is transposed.
void PackedFactor::solve(Output b, Direction direction) const {
  inGroups(b.cols, [&](const Group& group, size_t left, size_t right) {
    const auto eachEntry = [&](auto visit) {
      for (size_t k = left; k < right; k++) {
        double* packed = group.rows + (k - left) / lanes_ * group.stride + k % lanes_;
        for (size_t i = 0; i < order_; i++) visit(packed[i * lanes_], b.row(i)[k]);
      }
    };
    std::fill_n(group.rows, group.strips * group.stride, 0.0);
    eachEntry([](double& packed, double entry) { packed = entry; });
    if ((direction & forward) != 0) substitute(group, 0, padded_);
    for (size_t end = padded_; (direction & backward) != 0 && end > 0; end -= lanes_)
      kernels_.solveBackward(step(group, end - lanes_));
    eachEntry([](double packed, double& entry) { entry = packed; });
  });
}

}  // namespace fisher
