#pragma once

#include "kernels/views.h"

namespace fisher {

// out = ln max(x, half the row's least positive value), less the row's mean of those. Gaps stay.
void logRows(const DenseData& x, Output out);

// Brings each row to mean 0 and deviation 1, unless it `keepsSize`, and slides a window along it,
// which stops at the ends. Row p of the square `filters` weighs a window for the position p within
// it.
void filterRows(const DenseData& x, Input filters, bool keepsSize, Output out);

}  // namespace fisher
