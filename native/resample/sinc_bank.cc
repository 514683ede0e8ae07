#include "resample/sinc_bank.h"

#include <array>
#include <cmath>
#include <map>
#include <mutex>

#include "dsp/parabola.h"
#include "resample/oversampler.h"

namespace qrt {
namespace {

constexpr int kBandsPerOctave = 24;
constexpr size_t kCacheBytes = 96 << 20;

struct Specification {
  // As a share of Nyquist, with a margin for fast glides.
  double passband;
  // Ripple, images and the error of the parabolas add up, so each must be well under the promise.
  double attenuationDb;
  int phasesAtUnity;
};

// By Quality.
constexpr Specification kSpecifications[] = {{0.78, 102.6, 32}, {0.91, 155, 160}};

// The measures of one filter. Frequencies are shares of the source's Nyquist frequency.
struct Measures {
  explicit Measures(SincDesign design) {
    const Specification& wanted = kSpecifications[static_cast<int>(design.quality)];
    const auto speedOf = [](double band) { return std::exp2(band / kBandsPerOctave); };
    const double highestSpeed = speedOf(design.band);
    const double stopband = 1 / highestSpeed;
    const double passband = wanted.passband / speedOf(std::max(0, design.band - 1));
    cutoff = (stopband + passband) / 2;
    phaseCount = static_cast<int>(std::ceil(wanted.phasesAtUnity / highestSpeed));

    // The width shapes the treble above the passband, so a change here alters every stored piece.
    int spareTaps = 2 * (static_cast<int>(3 * highestSpeed) / 2 + 1);
    if (spareTaps > kTapGroup || design.quality == Quality::kBest) spareTaps = 0;
    // By Kaiser's formulas. Taps that are added to fill a vector go into attenuation.
    const double decibelsPerTap = 2.285 * kPi * (stopband - passband);
    const double needed = (wanted.attenuationDb - 7.95) / decibelsPerTap + spareTaps;
    tapCount = static_cast<int>(std::ceil(needed / kTapGroup)) * kTapGroup;
    width = tapCount - spareTaps;
    beta = 0.1102 * (decibelsPerTap * width + 7.95 - 8.7);
  }

  double cutoff;
  double beta;
  int phaseCount;
  int width;
  // The width, and zeros to fill whole groups.
  int tapCount;
};

double besselI0(double x) {
  static const auto kInverseSquares = [] {
    std::array<double, 64> values{};
    for (size_t k = 1; k < values.size(); k++) values[k] = 1.0 / static_cast<double>(k * k);
    return values;
  }();
  double sum = 1;
  double term = 1;
  for (size_t k = 1; term > 1e-12 * sum && k < kInverseSquares.size(); k++) {
    term *= x * x / 4 * kInverseSquares[k];
    sum += term;
  }
  return sum;
}

// Not yet divided by the window's peak.
double windowedSinc(const Measures& filter, double frames) {
  const double place = 2 * frames / filter.width;
  const double window = besselI0(filter.beta * std::sqrt(std::max(0.0, 1 - place * place)));
  if (frames == 0) return window * filter.cutoff;
  return window * std::sin(kPi * filter.cutoff * frames) / (kPi * frames);
}

}  // namespace

int SincDesign::bandOf(double octaves) {
  return octaves <= 0 ? 0 : static_cast<int>(octaves * kBandsPerOctave + (1 - 1e-9));
}

bool SincDesign::isOversampled() const {
  return quality == Quality::kStandard && band <= 2 * kBandsPerOctave;
}

int SincDesign::reachFrames() const {
  return std::max(quality == Quality::kStandard ? kOversampledFrames : 0,
                  Measures(*this).tapCount / 2 + kTapGroup);
}

SincBank::SincBank(SincDesign design) : design_(design) {
  if (!design.isOversampled()) {
    makeTable();
    return;
  }
  const Measures filter(design);
  const double scale = 1 / besselI0(filter.beta);
  std::vector<double> halfFrames(filter.width);
  for (int i = 0; i < filter.width; i++) halfFrames[i] = scale * windowedSinc(filter, i / 2.0);
  table_.tapCount = filter.width;
  spectra_ = Oversampler::spectraOf(halfFrames);
}

void SincBank::makeTable() {
  const Measures filter(design_);
  const int leadFrames = filter.width / 2 - 1;
  // One phase more, for a fraction that rounds up to 1.
  coefficients_.resize(static_cast<size_t>(filter.phaseCount + 1) * filter.tapCount * kTapTerms);
  const int pastCentre = (leadFrames + filter.tapCount / 64 + kTapGroup) / kTapGroup * kTapGroup;
  table_ = {coefficients_.data(), filter.tapCount, pastCentre, leadFrames, filter.phaseCount};

  const double scale = 1 / besselI0(filter.beta);
  for (int phase = 0; phase <= filter.phaseCount; phase++) {
    for (int tap = 0; tap < filter.width; tap++) {
      const auto at = [&](double between) {
        return scale *
               windowedSinc(filter, tap - leadFrames - (phase + between) / filter.phaseCount);
      };
      const size_t group = static_cast<size_t>(phase) * filter.tapCount + tap - tap % kTapGroup;
      fitParabola(at, &coefficients_[group * kTapTerms + tap % kTapGroup], kTapGroup);
    }
  }
}

std::shared_ptr<const SincBank> SincBank::get(SincDesign design) {
  struct Cache {
    std::mutex mutex;
    std::map<std::pair<Quality, int>, std::shared_ptr<const SincBank>> banks;
    size_t byteCount = 0;
  };
  // Never destroyed, because a player's thread may still be mixing as the process exits.
  static auto* const cache = new Cache;
  const std::pair key(design.quality, design.band);
  {
    const std::lock_guard lock(cache->mutex);
    if (const auto found = cache->banks.find(key); found != cache->banks.end()) {
      return found->second;
    }
  }
  const auto bank = std::make_shared<const SincBank>(design);
  const std::lock_guard lock(cache->mutex);
  if (cache->byteCount > kCacheBytes) {
    cache->banks.clear();
    cache->byteCount = 0;
  }
  const auto [place, isNew] = cache->banks.emplace(key, bank);
  if (isNew) cache->byteCount += bank->coefficients_.size() * sizeof(float);
  return place->second;
}

}  // namespace qrt
