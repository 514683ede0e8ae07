#pragma once

#include <array>
#include <vector>

#include "base/buffers.h"

namespace qrt {

using SideBuffers = std::array<AlignedVector<float>, kSides>;

// Bins 0 to size / 2 of a stereo sound. Its two planes are L + iR and L - iR: they have the power
// of left and right, and turning both by an angle turns left and right by it.
struct Spectrum {
  explicit Spectrum(int size);

  SideBuffers real;
  SideBuffers imaginary;
};

struct FourierTables;

// Transforms of one size, a power of two, on real parts followed by imaginary ones.
class ComplexFourier {
 public:
  explicit ComplexFourier(int size);

  // It moves with each transform.
  float* values() { return values_.data(); }
  // Leaves the values in bit-reversed order.
  void forward();
  // Takes them in that order, and gives `size` times the original.
  void backward();

 protected:
  const int size_;
  const FourierTables& tables_;
  AlignedVector<float> values_;

 private:
  AlignedVector<float> scratch_;
};

// Hann-windowed transforms of one size, a power of two. Windows that are a quarter of the size
// apart add up to the sound again.
class Fourier : private ComplexFourier {
 public:
  explicit Fourier(int size) : ComplexFourier(size) {}

  void analyse(const float* left, const float* right, Spectrum& spectrum);
  void addSynthesis(const Spectrum& spectrum, float* left, float* right);
};

}  // namespace qrt
