#pragma once

// The loops of the filters, the reverb and the limiter. As in sample_loops.h, they use no standard
// templates.

#include "kernels/kernels.h"
#include "kernels/sample_loops.h"

namespace qrt {
namespace {

void pairUp(const float* __restrict left, const float* __restrict right, int count,
            double* __restrict pairs) {
  for (intptr_t i = 0; i < count; i++) {
    pairs[2 * i] = left[i];
    pairs[2 * i + 1] = right[i];
  }
}

void splitPairs(const double* __restrict pairs, int count, float* __restrict left,
                float* __restrict right) {
  for (intptr_t i = 0; i < count; i++) {
    left[i] = static_cast<float>(pairs[2 * i]);
    right[i] = static_cast<float>(pairs[2 * i + 1]);
  }
}

// Left and right in one register.
#ifdef __GNUC__
typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));
#else
struct Pair {
  double left, right;
  Pair operator+(Pair other) const { return {left + other.left, right + other.right}; }
  Pair operator-(Pair other) const { return {left - other.left, right - other.right}; }
  Pair operator*(double factor) const { return {left * factor, right * factor}; }
};
#endif

// A frame must wait for the one before, so several filters in one loop cost little more than one.
template <int kCount>
void filterTogether(const FixedFilter* __restrict filters, Pair* __restrict states,
                    Pair* __restrict pairs, int count) {
  Pair first[kCount], second[kCount];
  for (int k = 0; k < kCount; k++) {
    first[k] = states[2 * k];
    second[k] = states[2 * k + 1];
  }
  for (int i = 0; i < count; i++) {
    Pair value = pairs[i];
    for (int k = 0; k < kCount; k++) {
      const Pair a = first[k], b = second[k], input = value;
      const auto row = [&](int index) {
        const double* const weights = filters[k].rows[index];
        return input * weights[2] + b * weights[1] + a * weights[0];
      };
      first[k] = row(0);
      second[k] = row(1);
      value = row(2);
    }
    pairs[i] = value;
  }
  for (int k = 0; k < kCount; k++) {
    states[2 * k] = first[k];
    states[2 * k + 1] = second[k];
  }
}

void filterPairs(const FixedFilter* filters, int filterCount, double* states, double* pairs,
                 int count) {
  for (int k = 0; k < filterCount; k += 2) {
    const auto run = filterCount - k > 1 ? filterTogether<2> : filterTogether<1>;
    run(filters + k, reinterpret_cast<Pair*>(states) + 2 * k, reinterpret_cast<Pair*>(pairs),
        count);
  }
}

void sweepPairs(const double* __restrict tangents, double damping, const double* blend,
                double* state, double* values, int count) {
  Pair* const __restrict pairs = reinterpret_cast<Pair*>(values);
  Pair* const integrators = reinterpret_cast<Pair*>(state);
  Pair first = integrators[0], second = integrators[1];
  const double direct = blend[0], bandShare = blend[1], lowShare = blend[2];
  for (int i = 0; i < count; i++) {
    const double g = tangents[i], a = 1 / (1 + g * (g + damping)), b = g * a;
    const Pair excess = pairs[i] - second;
    const Pair band = first * a + excess * b, low = second + first * b + excess * (g * b);
    first = band * 2.0 - first;
    second = low * 2.0 - second;
    pairs[i] = pairs[i] * direct + band * bandShare + low * lowShare;
  }
  integrators[0] = first;
  integrators[1] = second;
}

void multiplyComplex(const float* __restrict a, const float* __restrict b, int size,
                     const float* __restrict base, float* __restrict out) {
  const intptr_t n = size;
  for (intptr_t i = 0; i < n; i++) out[i] = a[i] * b[i] - a[n + i] * b[n + i];
  for (intptr_t i = 0; i < n; i++) out[n + i] = a[i] * b[n + i] + a[n + i] * b[i];
  for (intptr_t i = 0; base && i < 2 * n; i++) out[i] += base[i];
}

void addProductParts(const float* __restrict a, const float* __restrict b, intptr_t n,
                     float* __restrict real, float* __restrict imaginary) {
  for (intptr_t i = 0; i < n; i++) {
    real[i] += a[i] * b[i] - a[n + i] * b[n + i];
    imaginary[i] += a[i] * b[n + i] + a[n + i] * b[i];
  }
}

void addProduct(const float* a, const float* b, int size, float* sum) {
  addProductParts(a, b, size, sum, sum + size);
}

void undoParts(const float* __restrict real, const float* __restrict twiddleReal, intptr_t half,
               float* __restrict lowReal, float* __restrict highReal,
               float* __restrict lowImaginary, float* __restrict highImaginary) {
  const float *const imaginary = real + 2 * half, *const twiddleImaginary = twiddleReal + half;
  for (intptr_t i = 0; i < half; i++) {
    const float a = real[2 * i + 1] * twiddleReal[i] + imaginary[2 * i + 1] * twiddleImaginary[i];
    const float b = imaginary[2 * i + 1] * twiddleReal[i] - real[2 * i + 1] * twiddleImaginary[i];
    lowReal[i] = real[2 * i] + a;
    highReal[i] = real[2 * i] - a;
    lowImaginary[i] = imaginary[2 * i] + b;
    highImaginary[i] = imaginary[2 * i] - b;
  }
}

void undoButterflies(const float* values, const float* twiddles, int size, float* out) {
  undoParts(values, twiddles, size / 2, out, out + size / 2, out + size, out + size + size / 2);
}

template <typename Vec>
void raiseTruePeaks(const float* samples, const float* taps, int cellCount, float* peaks) {
  for (int cell = 0; cell < cellCount; cell++, samples += kCellFrames) {
    alignas(64) float points[kPeakPoints + 1][kCellFrames];
    for (int lane = 0; lane < kCellFrames; lane += Vec::kWidth) {
      typename Vec::Type sums[kPeakPoints];
      for (auto& sum : sums) sum = Vec::zero();
      for (int tap = 0; tap < kPeakTaps; tap++) {
        const auto values = Vec::load(samples + lane + tap);
        for (int point = 0; point < kPeakPoints; point++) {
          sums[point] =
              Vec::multiplyAdd(values, Vec::splat(taps[tap * kPeakPoints + point]), sums[point]);
        }
      }
      for (int point = 0; point < kPeakPoints; point++)
        std::memcpy(&points[point][lane], &sums[point], sizeof sums[point]);
    }
    std::memcpy(points[kPeakPoints], samples + kPeakTaps / 2 - 1, sizeof points[0]);
    const float highest = peak(&points[0][0], (kPeakPoints + 1) * kCellFrames);
    peaks[cell] = highest > peaks[cell] ? highest : peaks[cell];
  }
}

}  // namespace
}  // namespace qrt
