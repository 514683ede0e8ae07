#include "resample/oversampler.h"

#include <cmath>
#include <complex>

#include "dsp/parabola.h"

namespace qrt {
namespace {

constexpr int kShortPhases = 1 << kShortPhaseBits, kBinCount = kOversampledFrames / 2 + 1;
// Beyond the long filter's half width: the short one's, and the spread of making up for its droop.
constexpr int kSpareFrames = 6;

// The "exponential of a semicircle" of Barnett, Magland and af Klinteberg. Its images lie 130 dB
// down.
double shortFilterAt(double taps) {
  const double place = 2 * taps / kShortTaps;
  return std::exp(2.3 * kShortTaps * (std::sqrt(std::max(0.0, 1 - place * place)) - 1));
}

struct Tables {
  Tables() {
    for (int i = 0; i < kOversampledFrames; i++)
      turns[i] = std::polar(1.0, -2 * kPi * i / kOversampledFrames);
    for (int k = 0; k < 8; k++) {
      for (int lane = 0; lane < 8; lane++) {
        for (int b = 0; b < 8; b++) put(twiddles.wide[b][k], lane, turn(k * (8 * b + lane)));
        put(twiddles.narrow[k], lane, turn(8 * k * lane));
      }
    }
    for (int phase = 0; phase < kShortPhases; phase++) {
      for (int tap = 0; tap < kShortTaps; tap++) {
        const auto at = [&](double between) {
          return shortFilterAt(tap - (kShortTaps / 2 - 1) - (phase + between) / kShortPhases);
        };
        fitParabola(at, &shortTerms[phase * kTapTerms * kShortTaps + tap], kShortTaps);
      }
    }
    // So smooth a filter is integrated exactly enough by two points a tap.
    for (int i = -kShortTaps; i <= kShortTaps; i++) {
      const double value = shortFilterAt(i / 2.0) / 2;
      for (int bin = 0; bin < kBinCount; bin++)
        droop[bin] += value * std::cos(kPi * bin * i / (2 * kOversampledFrames));
    }
  }

  static void put(Octet& octet, int lane, std::complex<double> value) {
    octet.real[lane] = static_cast<float>(value.real());
    octet.imaginary[lane] = static_cast<float>(value.imag());
  }

  std::complex<double> turn(int steps) const { return turns[steps & (kOversampledFrames - 1)]; }

  std::array<std::complex<double>, kOversampledFrames> turns;
  Twiddles twiddles;
  alignas(64) std::array<float, kShortPhases * kTapTerms * kShortTaps> shortTerms;
  std::array<double, kBinCount> droop{};
};

const Tables& tables() {
  static const Tables kTables;
  return kTables;
}

bool isSilent(const float* samples) {
  return std::all_of(samples, samples + kOversampledFrames,
                     [](float sample) { return sample == 0; });
}

}  // namespace

std::unique_ptr<const OversamplingFilter> Oversampler::spectraOf(
    const std::vector<double>& halfFrames) {
  const Tables& shared = tables();
  auto spectra = std::make_unique<OversamplingFilter>();
  const int count = static_cast<int>(halfFrames.size());
  for (int parity = 0; parity < 2; parity++) {
    const auto put = [&](int bin, std::complex<double> value) {
      Tables::put(spectra->bins[bin % 8][parity][bin / 64], bin / 8 % 8, value);
    };
    for (int bin = 0; bin < kBinCount; bin++) {
      std::complex<double> sum;
      for (int tap = 1 - count / 2 - parity; 2 * tap + parity < count; tap++)
        sum += halfFrames[std::abs(2 * tap + parity)] * shared.turn(bin * tap);
      sum /= kOversampledFrames * shared.droop[bin];
      put(bin, sum);
      put((kOversampledFrames - bin) % kOversampledFrames, std::conj(sum));
    }
  }
  return spectra;
}

void Oversampler::run(const SincBank& bank, const SourceWindow& window, int64_t origin,
                      Positions positions, float* left, float* right) {
  const int margin = bank.halfWidthFrames() + kSpareFrames, hop = kOversampledFrames - 2 * margin;
  const double* const end = positions.frames + positions.count;
  for (const double* first = positions.frames; first < end;) {
    const int64_t start = (origin + static_cast<int64_t>(*first)) / hop * hop;
    const double* const next =
        std::lower_bound(first, end, static_cast<double>(start + hop - origin));
    const Block& block = blockAt(bank, window, start - margin);
    const auto done = first - positions.frames;
    kernels_.interpolate(tables().shortTerms.data(), {first, static_cast<int>(next - first)},
                         static_cast<double>(origin - block.firstFrame), block.sides[0].data(),
                         block.sides[1].data(), left + done, right + done);
    first = next;
  }
}

const Oversampler::Block& Oversampler::blockAt(const SincBank& bank, const SourceWindow& window,
                                               int64_t firstFrame) {
  const int band = bank.design().band;
  for (const Block& block : blocks_) {
    if (block.windowVersion == window.version() && block.band == band &&
        block.firstFrame == firstFrame)
      return block;
  }
  // A steady note keeps to one block, which so stays in the cache.
  if (blocks_[latest_].band != band) latest_ ^= 1;
  Block& block = blocks_[latest_];
  block.windowVersion = window.version();
  block.band = band;
  block.firstFrame = firstFrame;
  kernels_.oversample(tables().twiddles, bank.spectra(), window.at(0, firstFrame),
                      window.at(1, firstFrame), block.sides[0].data(), block.sides[1].data());
  // The other side's rounding must not leak into a silent one.
  for (int side = 0; side < kSides; side++) {
    if (isSilent(window.at(side, firstFrame))) block.sides[side].fill(0);
  }
  return block;
}

}  // namespace qrt
