#pragma once

#include "kernels/views.h"
#include "runtime/scratch.h"

namespace fisher {

// A matrix in uninitialised working memory.
class OwnedMatrix : public Output {
 public:
  OwnedMatrix(size_t rows, size_t cols) : Output{nullptr, rows, cols}, memory_(rows * cols) {
    data = memory_.data();
  }

 private:
  Scratch<double> memory_;
};

}  // namespace fisher
