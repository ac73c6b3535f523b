#pragma once

#include "kernels/views.h"

namespace fisher {

// out = L^-T, with zeros below its diagonal, for the lower triangle L of `factor`.
void invertFactor(Input factor, Output out);

}  // namespace fisher
