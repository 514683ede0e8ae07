#include "mix/sinc_bank.h"

#include <cmath>
#include <map>
#include <mutex>

namespace qrt {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr int kBandsPerOctave = 24;
// As a share of Nyquist: 17.2 kHz at 44.1, which leaves a margin above 17 for fast glides.
constexpr double kPassband = 0.78;
// Ripple, images and the error of the parabolas add up, so each must be well under -96 dB.
constexpr double kAttenuationDb = 103;
constexpr int kPhasesAtUnity = 32;
constexpr size_t kCacheBytes = 32 << 20;

double highestSpeed(int band) { return std::exp2(static_cast<double>(band) / kBandsPerOctave); }

// Both in shares of the source's Nyquist frequency.
double stopbandEdge(int band) { return 1 / highestSpeed(band); }
double passbandEdge(int band) { return kPassband / highestSpeed(std::max(0, band - 1)); }

// Kaiser's estimate of the attenuation that each tap buys.
double decibelsPerTap(int band) { return 2.285 * kPi * (stopbandEdge(band) - passbandEdge(band)); }

double besselI0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; term > 1e-12 * sum; k++) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

class WindowedSinc {
 public:
  WindowedSinc(int band, int tapCount)
      : cutoff_((stopbandEdge(band) + passbandEdge(band)) / 2),
        halfWidth_(tapCount / 2.0),
        // Taps that were added to fill a vector go into attenuation.
        beta_(0.1102 * (decibelsPerTap(band) * tapCount + 7.95 - 8.7)),
        windowScale_(1 / besselI0(beta_)) {}

  double operator()(double frames) const {
    const double place = frames / halfWidth_;
    const double window = besselI0(beta_ * std::sqrt(std::max(0.0, 1 - place * place)));
    const double sinc = frames == 0 ? cutoff_ : std::sin(kPi * cutoff_ * frames) / (kPi * frames);
    return sinc * window * windowScale_;
  }

 private:
  double cutoff_;
  double halfWidth_;
  double beta_;
  double windowScale_;
};

}  // namespace

int SincBank::bandOf(double octaves) {
  return std::max(0, static_cast<int>(std::ceil(octaves * kBandsPerOctave - 1e-9)));
}

int SincBank::tapCountOf(int band) {
  const double needed = (kAttenuationDb - 7.95) / decibelsPerTap(band);
  return static_cast<int>(std::ceil(needed / kTapGroup)) * kTapGroup;
}

SincBank::SincBank(int band)
    : band_(band),
      tapCount_(tapCountOf(band)),
      phaseCount_(static_cast<int>(std::ceil(kPhasesAtUnity / highestSpeed(band)))),
      // One phase more, for a fraction that rounds up to 1.
      coefficients_(static_cast<size_t>(phaseCount_ + 1) * tapCount_ * kTapTerms) {
  const WindowedSinc sinc(band, tapCount_);
  // Parabolas go through the Chebyshev nodes of each phase, where their worst error is least.
  const double reach = std::sqrt(3.0) / 4;
  for (int phase = 0; phase <= phaseCount_; phase++) {
    for (int tap = 0; tap < tapCount_; tap++) {
      const auto at = [&](double between) {
        return sinc(tap - tapCount_ / 2 + 1 - (phase + between) / phaseCount_);
      };
      const double low = at(0.5 - reach), middle = at(0.5), high = at(0.5 + reach);
      const double slope = (high - low) / (2 * reach);
      const double bend = (high + low - 2 * middle) / (2 * reach * reach);
      const size_t group = static_cast<size_t>(phase) * tapCount_ + tap - tap % kTapGroup;
      float* const terms = &coefficients_[group * kTapTerms + tap % kTapGroup];
      terms[0] = static_cast<float>(middle - slope / 2 + bend / 4);
      terms[kTapGroup] = static_cast<float>(slope - bend);
      terms[2 * kTapGroup] = static_cast<float>(bend);
    }
  }
}

std::shared_ptr<const SincBank> SincBank::get(int band) {
  struct Cache {
    std::mutex mutex;
    std::map<int, std::shared_ptr<const SincBank>> banks;
    size_t byteCount = 0;
  };
  // Never destroyed, because a player's thread may still be mixing as the process exits.
  static auto* const cache = new Cache;
  {
    const std::lock_guard lock(cache->mutex);
    if (const auto found = cache->banks.find(band); found != cache->banks.end()) {
      return found->second;
    }
  }
  const auto bank = std::make_shared<const SincBank>(band);
  const std::lock_guard lock(cache->mutex);
  if (cache->byteCount > kCacheBytes) {
    cache->banks.clear();
    cache->byteCount = 0;
  }
  if (cache->banks.emplace(band, bank).second) {
    cache->byteCount += bank->coefficients_.size() * sizeof(float);
  }
  return bank;
}

}  // namespace qrt
