#include "dsp/fourier.h"

#include <cmath>
#include <map>
#include <mutex>

#include "kernels/kernels.h"

namespace qrt {

Spectrum::Spectrum(int size) {
  for (auto& plane : real) plane.resize(size / 2 + 1);
  imaginary = real;
}

struct FourierTables {
  static const FourierTables& of(int size);

  explicit FourierTables(int size) : window(size), reversed(size) {
    for (int i = 0; i < size; i++) {
      window[i] = static_cast<float>(0.5 - 0.5 * std::cos(2 * kPi * i / size));
      reversed[i] = reversed[i / 2] / 2 + (i % 2) * size / 2;
    }
    for (int span = 1; span < size; span *= 2) {
      auto& stage = twiddles.emplace_back(size);
      for (int i = 0; i < size / 2; i += span) {
        const double angle = -2 * kPi * i / size;
        std::fill_n(&stage[i], span, static_cast<float>(std::cos(angle)));
        std::fill_n(&stage[size / 2 + i], span, static_cast<float>(std::sin(angle)));
      }
    }
  }

  AlignedVector<float> window;
  std::vector<int> reversed;
  std::vector<AlignedVector<float>> twiddles;
};

const FourierTables& FourierTables::of(int size) {
  // Never destroyed, because a player's thread may still be mixing as the process exits.
  static auto* const mutex = new std::mutex;
  static auto* const tables = new std::map<int, FourierTables>;
  const std::lock_guard lock(*mutex);
  return tables->try_emplace(size, size).first->second;
}

ComplexFourier::ComplexFourier(int size)
    : size_(size), tables_(FourierTables::of(size)), values_(2 * size), scratch_(2 * size) {}

void ComplexFourier::backward() {
  for (auto stage = tables_.twiddles.rbegin(); stage != tables_.twiddles.rend(); ++stage) {
    kernels().undoButterflies(values_.data(), stage->data(), size_, scratch_.data());
    values_.swap(scratch_);
  }
}

void ComplexFourier::forward() {
  for (const auto& stage : tables_.twiddles) {
    kernels().butterflies(values_.data(), stage.data(), size_, scratch_.data());
    values_.swap(scratch_);
  }
}

void Fourier::analyse(const float* left, const float* right, Spectrum& spectrum) {
  for (int i = 0; i < size_; i++) values_[i] = left[i] * tables_.window[i];
  for (int i = 0; i < size_; i++) values_[size_ + i] = right[i] * tables_.window[i];
  forward();
  for (int bin = 0; bin <= size_ / 2; bin++) {
    const int own = tables_.reversed[bin], mirror = tables_.reversed[(size_ - bin) & (size_ - 1)];
    spectrum.real[0][bin] = values_[own];
    spectrum.imaginary[0][bin] = values_[size_ + own];
    spectrum.real[1][bin] = values_[mirror];
    spectrum.imaginary[1][bin] = -values_[size_ + mirror];
  }
}

// A transform with the real and imaginary parts exchanged, before and after, is the inverse.
void Fourier::addSynthesis(const Spectrum& spectrum, float* left, float* right) {
  const int half = size_ / 2;
  std::copy_n(spectrum.imaginary[0].begin(), half + 1, &values_[0]);
  std::copy_n(spectrum.real[0].begin(), half + 1, &values_[size_]);
  for (int bin = 1; bin < half; bin++) values_[size_ - bin] = -spectrum.imaginary[1][bin];
  for (int bin = 1; bin < half; bin++) values_[2 * size_ - bin] = spectrum.real[1][bin];
  forward();
  // Four squared Hann windows add up to 1.5.
  const float scale = 1 / (1.5f * static_cast<float>(size_));
  for (int i = 0; i < size_; i++) {
    const float gain = tables_.window[i] * scale;
    left[i] += values_[size_ + tables_.reversed[i]] * gain;
    right[i] += values_[tables_.reversed[i]] * gain;
  }
}

}  // namespace qrt
