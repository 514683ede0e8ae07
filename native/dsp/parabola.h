#pragma once

#include <cmath>

namespace qrt {

// Writes the three terms, `stride` apart, of the parabola that follows `at` from 0 to 1. It goes
// through the Chebyshev nodes, where its worst error is least.
template <typename Function>
void fitParabola(Function at, float* terms, int stride) {
  const double reach = std::sqrt(3.0) / 4;
  const double low = at(0.5 - reach), middle = at(0.5), high = at(0.5 + reach);
  const double slope = (high - low) / (2 * reach);
  const double bend = (high + low - 2 * middle) / (2 * reach * reach);
  terms[0] = static_cast<float>(middle - slope / 2 + bend / 4);
  terms[stride] = static_cast<float>(slope - bend);
  terms[2 * stride] = static_cast<float>(bend);
}

}  // namespace qrt
