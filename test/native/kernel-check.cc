// Checks every instruction set that this processor has, against arithmetic. It needs no Node, so
// it can run under an emulator. Prints the name of each set that passes.

#include <cmath>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "resample/oversampler.h"

namespace {

using namespace qrt;

constexpr int kCount = 251;

void expectNear(double actual, double expected, double tolerance, const char* what) {
  if (std::fabs(actual - expected) <= tolerance) return;
  std::fprintf(stderr, "%s: %.9g is not %.9g\n", what, actual, expected);
  std::exit(1);
}

void checkResampling(const Kernels& set, Quality quality, double hz, double errorDb) {
  for (const double octaves : {-2.0, -0.01, 0.3, 1.0, 3.0}) {
    const SincDesign design{quality, SincDesign::bandOf(octaves)};
    const SincBank bank(design);
    const double speed = std::exp2(octaves), start = design.reachFrames() + 0.37, ratio = 0.99999;
    const double radians = 2 * kPi * hz / 44100 / std::max(1.0, speed);
    std::vector<float> left(static_cast<size_t>(2 * start + 256 * speed + 1)), right = left;
    for (size_t i = 0; i < left.size(); i++) {
      left[i] = static_cast<float>(std::sin(radians * static_cast<double>(i)));
      right[i] = static_cast<float>(std::cos(radians * static_cast<double>(i)));
    }
    double positions[kMaxPositions];
    float outLeft[kMaxPositions], outRight[kMaxPositions], mono[kMaxPositions];
    set.fillSeries(start, speed, ratio, kCount, positions);
    positions[kCount] = positions[kCount - 1];
    if (design.isOversampled()) {
      const FrameRange frames{0, static_cast<int64_t>(left.size())};
      Oversampler oversampler(set);
      SourceWindow window;
      window.copy({left.data(), left.data()}, frames, frames, true);
      oversampler.run(bank, window, 0, {positions, kCount}, mono, outRight);
      window.copy({left.data(), right.data()}, frames, frames, false);
      oversampler.run(bank, window, 0, {positions, kCount}, outLeft, outRight);
    } else {
      set.resampleStereo(bank.table(), {positions, kCount}, left.data(), right.data(), outLeft,
                         outRight);
      set.resampleMono(bank.table(), {positions, kCount}, left.data(), mono);
    }
    for (int i = 0; i < kCount; i++) {
      const double position = start + speed * (std::pow(ratio, i) - 1) / (ratio - 1);
      const double tolerance = std::pow(10, errorDb / 20);
      expectNear(positions[i], position, 1e-8, "position");
      expectNear(outLeft[i], std::sin(radians * position), tolerance, "left");
      expectNear(outRight[i], std::cos(radians * position), tolerance, "right");
      expectNear(mono[i], std::sin(radians * position), tolerance, "mono");
    }
  }
}

void checkRoundTrip(const Kernels& set, int byteCount, bool bigEndian) {
  const SampleFormat format{SampleCoding::kSigned, byteCount, bigEndian};
  const auto scale = static_cast<float>(1u << (8 * byteCount - 1));
  float samples[2 * kCount], noise[2 * kCount] = {}, left[kCount], right[kCount];
  int32_t words[2 * kCount];
  uint8_t bytes[8 * kCount];
  for (int i = 0; i < 2 * kCount; i++) samples[i] = static_cast<float>(1.2 * std::sin(i));
  set.quantize(samples, noise, 2 * kCount, scale, words);
  set.pack(words, kCount, 2, kCount, format, bytes);
  set.decodeStereo(format, bytes, kCount, left, right);
  for (int i = 0; i < 2 * kCount; i++) {
    const double word = std::clamp<double>(std::nearbyint(samples[i] * scale), -scale, scale - 1.0);
    expectNear(i < kCount ? left[i] : right[i - kCount], static_cast<float>(word / scale), 0,
               "sample");
  }
}

void checkGains(const Kernels& set) {
  std::vector<float> bus(kCount, 1), samples(kCount, -2), gains(kCount, 1);
  set.multiplyByRamp(gains.data(), kCount, 3, 0.5f);
  set.accumulate(bus.data(), samples.data(), 1, 0.25f, gains.data(), kCount);
  for (int i = 0; i < kCount; i++)
    expectNear(bus[i], 1 - 2 * (3 + 0.5 * i) * (1 + 0.25 * i), 0, "gain");
  expectNear(set.peak(bus.data(), kCount), -bus.back(), 0, "peak");
}

void checkButterflies(const Kernels& set) {
  constexpr int kSize = 64, kHalf = kSize / 2;
  float values[2 * kSize], twiddles[kSize], out[2 * kSize];
  for (int i = 0; i < 2 * kSize; i++) values[i] = twiddles[i / 2] = static_cast<float>(i * i % 23);
  set.butterflies(values, twiddles, kSize, out);
  for (int i = 0; i < kHalf; i++) {
    const std::complex<float> a(values[i], values[kSize + i]),
        b(values[kHalf + i], values[kSize + kHalf + i]);
    const std::complex<float> twiddle(twiddles[i], twiddles[kHalf + i]);
    expectNear(std::abs(a + b - std::complex(out[2 * i], out[kSize + 2 * i])), 0, 0, "sum");
    expectNear(std::abs((a - b) * twiddle - std::complex(out[2 * i + 1], out[kSize + 2 * i + 1])),
               0, 0, "difference");
  }
}

}  // namespace

int main() {
  for (auto set = availableKernels(); *set; set++) {
    for (const double share : {0.01, 0.6, 1.0}) {
      checkResampling(**set, Quality::kStandard, 17000 * share, -96);
      checkResampling(**set, Quality::kBest, 20000 * share, -130);
    }
    for (int byteCount = 1; byteCount <= 4; byteCount++) {
      for (const bool bigEndian : {false, true}) checkRoundTrip(**set, byteCount, bigEndian);
    }
    checkGains(**set);
    checkButterflies(**set);
    std::puts((*set)->name);
  }
}
