#pragma once

#include "kernels/views.h"

namespace fisher {

// Up to this order, LAPACK's many small calls cost more than its better method saves.
constexpr size_t smallEigenOrder = 112;

// As symmetricEigen, for a finite matrix. Returns false if it does not converge.
bool smallEigen(Input m, double* values, Output vectors);

}  // namespace fisher
