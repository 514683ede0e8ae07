#pragma once

#include <array>
#include <vector>

#include "mix/buffers.h"
#include "mix/plan.h"

namespace qrt {

using SideBuffers = std::array<AlignedVector<float>, kSides>;

// Bins 0 to size / 2 of a stereo sound. Its two planes are L + iR and L - iR: they have the power
// of left and right, and turning both by an angle turns left and right by it.
struct Spectrum {
  explicit Spectrum(int size);

  SideBuffers real;
  SideBuffers imaginary;
};

// Hann-windowed transforms of one size, a power of two. Windows that are a quarter of the size
// apart add up to the sound again.
class Fourier {
 public:
  explicit Fourier(int size);

  void analyse(const float* left, const float* right, Spectrum& spectrum);
  void addSynthesis(const Spectrum& spectrum, float* left, float* right);

 private:
  struct Tables;
  static const Tables& tablesOf(int size);

  // Leaves `values_` in bit-reversed order.
  void transform();

  const int size_;
  const Tables& tables_;
  // Each is the real parts, and then the imaginary.
  AlignedVector<float> values_;
  AlignedVector<float> scratch_;
};

}  // namespace qrt
