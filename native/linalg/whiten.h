#pragma once

#include "kernels/views.h"

namespace fisher {

// With L L^T = gram + ridge I + lift (in every entry): whitening = L^-T, and whitenedRows = rows
// L^-T.
struct Whitening {
  Input gram;
  double ridge;
  double lift;
  bool center;  // take each column's mean from `whitening`
  Output whitening;
  Input rows;  // may be absent
  Output whitenedRows;
};

// Returns false if that matrix is not positive definite.
bool whiten(const Whitening& work);

}  // namespace fisher
