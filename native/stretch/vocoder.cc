#include "stretch/vocoder.h"

#include <cmath>

namespace qrt {
namespace {

// A peak belongs to an attack if it has grown by this factor of power.
constexpr float kAttackRise = 4;

template <typename Spectra>
auto& realOf(Spectra& spectra, size_t plane) {
  return spectra[plane / kSides].real[plane % kSides];
}

template <typename Spectra>
auto& imaginaryOf(Spectra& spectra, size_t plane) {
  return spectra[plane / kSides].imaginary[plane % kSides];
}

void measurePowers(const std::vector<Spectrum>& spectra, std::vector<float>& powers) {
  powers.assign(spectra[0].real[0].size(), 0);
  for (size_t plane = 0; plane < kSides * spectra.size(); plane++) {
    const auto &real = realOf(spectra, plane), &imaginary = imaginaryOf(spectra, plane);
    for (size_t bin = 0; bin < powers.size(); bin++) {
      powers[bin] += real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
    }
  }
}

}  // namespace

Vocoder::Vocoder(double stretch, int windowFrames, size_t pairCount)
    : size_(windowFrames),
      timeMap_(stretch, size_),
      fourier_(size_),
      current_(pairCount, Spectrum(size_)),
      earlier_(current_),
      previous_(current_) {}

void Vocoder::addWindow(const Pairs& pairs, int64_t stretchedFrame,
                        const std::vector<float*>& channels) {
  const auto [centre, onset] = timeMap_.placeOf(pairs, stretchedFrame);
  if (onset && onset != onset_) {
    for (size_t pair = 0; pair < pairs.size(); pair++) {
      window_.load(pairs[pair], {*onset - size_, *onset});
      analyse(*onset - size_ / 2, earlier_[pair]);
    }
    measurePowers(earlier_, powersBeforeOnset_);
    onset_ = onset;
  }
  const int hop = size_ / kHopsPerWindow;
  for (size_t pair = 0; pair < pairs.size(); pair++) {
    window_.load(pairs[pair], {centre - size_ / 2 - hop, centre + size_ / 2});
    analyse(centre, current_[pair]);
    if (hasPrevious_) analyse(centre - hop, earlier_[pair]);
  }
  if (hasPrevious_) turnPeaks(onset.has_value());
  for (size_t pair = 0; kSides * pair < channels.size(); pair++) {
    fourier_.addSynthesis(current_[pair], channels[kSides * pair], channels[kSides * pair + 1]);
  }
  std::swap(current_, previous_);
  hasPrevious_ = true;
}

void Vocoder::analyse(int64_t centre, Spectrum& spectrum) {
  fourier_.analyse(window_.at(0, centre - size_ / 2), window_.at(1, centre - size_ / 2), spectrum);
}

// The angle that takes `earlier_` to `previous_` also takes `current_` to what should follow. No
// frequency has to be estimated, so the pitch is exact.
void Vocoder::turnPeaks(bool isInAttack) {
  measurePowers(current_, powers_);
  const size_t binCount = powers_.size();
  turnReal_.assign(binCount, 0);
  turnImaginary_.assign(binCount, 0);
  for (size_t plane = 0; plane < kSides * current_.size(); plane++) {
    const auto &a = realOf(previous_, plane), &b = imaginaryOf(previous_, plane);
    const auto &c = realOf(earlier_, plane), &d = imaginaryOf(earlier_, plane);
    for (size_t bin = 0; bin < binCount; bin++) turnReal_[bin] += a[bin] * c[bin] + b[bin] * d[bin];
    for (size_t bin = 0; bin < binCount; bin++) {
      turnImaginary_[bin] += b[bin] * c[bin] - a[bin] * d[bin];
    }
  }

  // A peak runs from one trough to the next.
  for (size_t first = 0, end = 0; first < binCount; first = end) {
    double real = 0, imaginary = 0;
    float rise = 0;
    do {
      real += turnReal_[end];
      imaginary += turnImaginary_[end];
      if (isInAttack) rise += powers_[end] - kAttackRise * powersBeforeOnset_[end];
      end++;
    } while (end < binCount && !(end + 1 < binCount && powers_[end] < powers_[end - 1] &&
                                 powers_[end] <= powers_[end + 1]));
    const double length = std::sqrt(real * real + imaginary * imaginary);
    const bool turns = std::isnormal(length) && rise <= 0;
    std::fill_n(&turnReal_[first], end - first, turns ? static_cast<float>(real / length) : 1);
    std::fill_n(&turnImaginary_[first], end - first,
                turns ? static_cast<float>(imaginary / length) : 0);
  }

  // The two end bins have no phase to turn.
  turnImaginary_.front() = turnImaginary_.back() = 0;
  for (size_t plane = 0; plane < kSides * current_.size(); plane++) {
    auto &real = realOf(current_, plane), &imaginary = imaginaryOf(current_, plane);
    for (size_t bin = 0; bin < binCount; bin++) {
      const float a = real[bin], b = imaginary[bin];
      real[bin] = a * turnReal_[bin] - b * turnImaginary_[bin];
      imaginary[bin] = a * turnImaginary_[bin] + b * turnReal_[bin];
    }
  }
}

}  // namespace qrt
