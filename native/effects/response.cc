#include "effects/response.h"

#include <cmath>
#include <stdexcept>

#include "dsp/fourier.h"
#include "resample/resampler.h"

namespace qrt {
namespace {

// 60 dB.
constexpr double kDecayNepers = 6.907755278982137;
// At full damping, the treble above about this frequency dies so many times as fast again.
constexpr double kDampedHz = 9000, kMostDamping = 8;
constexpr double kOnsetSeconds = 0.002;
constexpr double kFinalFadeShare = 0.05;

// Every rate has the level of this one, and its room: other noise would favour other tones.
constexpr int kReferenceRate = 44'100;
constexpr int kSpectrumSize = 512;

// SplitMix64. Each value lies from -1 to 1, and is the same on every system.
class Noise {
 public:
  explicit Noise(uint64_t seed) : state_(seed << 40) {}

  std::array<float, 4> next() {
    uint64_t word = state_ += 0x9e3779b97f4a7c15;
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    word ^= word >> 31;
    const auto part = [&](int index) {
      return static_cast<int16_t>(word >> (16 * index)) * 0x1p-15f;
    };
    return {part(0), part(1), part(2), part(3)};
  }

 private:
  uint64_t state_;
};

// Two unrelated noises, whose treble fades by the damping alone. They are made from spectra, so
// that each frequency has exactly its own decay, and none is favoured.
void addDampedNoise(const Reverb& room, uint64_t seed, int64_t frameCount, SideBuffers& planes) {
  const int rate = kReferenceRate, size = kSpectrumSize, hop = size / 4, binCount = size / 2 + 1;
  std::vector<float> levels(binCount, 1), factors(binCount);
  for (int bin = 0; bin < binCount; bin++) {
    const double treble = std::pow(1.0 * bin * rate / size / kDampedHz, 4);
    const double extra = room.damping * kMostDamping * treble / (1 + treble);
    factors[bin] =
        static_cast<float>(std::exp(-kDecayNepers * extra * hop / (room.decaySeconds * rate)));
  }
  Fourier fourier(size);
  Spectrum spectrum(size);
  Noise noise(seed);
  for (auto& plane : planes) plane.assign(frameCount + 2 * size, 0.0f);
  // The response starts a window in, where the overlaps are whole.
  for (int64_t first = 0; first < frameCount + size; first += hop) {
    for (int bin = 0; bin < binCount; bin++) {
      const auto values = noise.next();
      for (int side = 0; side < kSides; side++) {
        spectrum.real[side][bin] = values[2 * side] * levels[bin];
        spectrum.imaginary[side][bin] = values[2 * side + 1] * levels[bin];
      }
      if (first >= size / 2) levels[bin] = levels[bin] < 1e-9f ? 0 : levels[bin] * factors[bin];
    }
    fourier.addSynthesis(spectrum, &planes[0][first], &planes[1][first]);
  }
  for (auto& plane : planes) plane.erase(plane.begin(), plane.begin() + size);
}

Response makeRoom(const Reverb& room, int channelCount) {
  const int rate = kReferenceRate;
  const int64_t delay =
      std::min<int64_t>(std::llround(room.predelaySeconds * rate), room.frameCount - 1);
  const int64_t count = room.frameCount - delay;
  // Treble that dies early steepens the decay of the whole, which this makes up for by half.
  const double slowing = 1 + 0.04 * std::pow(room.damping, 0.25);
  const double fall = std::exp(-kDecayNepers / (room.decaySeconds * slowing * rate));
  std::vector<float> envelope(count);
  double level = 1;
  for (int64_t i = 0; i < count; i++, level *= fall) {
    const double onset = (i + 1) / (kOnsetSeconds * rate),
                 ending = (count - i) / (kFinalFadeShare * count);
    envelope[i] = static_cast<float>(level * std::min({1.0, onset, ending}));
  }

  Response response(channelCount, AlignedVector<float>(room.frameCount));
  SideBuffers noises;
  for (int channel = 0; channel < channelCount; channel++) {
    if (channel % kSides == 0) addDampedNoise(room, channel + 1, count, noises);
    for (int64_t i = 0; i < count; i++)
      response[channel][delay + i] = noises[channel % kSides][i] * envelope[i];
  }
  return response;
}

// `load(window, channel, sideCount, frames)` fills the window from one or two channels.
template <typename Load>
Response resample(int channelCount, int64_t frameCount, double sourceOctaves, const Load& load) {
  const CurvePoint octaves{0, sourceOctaves};
  const PitchPath pitch(Curve{&octaves, 1});
  const auto resampler = std::make_unique<Resampler>();
  SourceWindow window;
  Response response(channelCount, AlignedVector<float>(frameCount));
  for (int channel = 0; channel < channelCount; channel += kSides) {
    const int sideCount = std::min(kSides, channelCount - channel);
    load(window, channel, sideCount,
         Resampler::sourceFramesFor(pitch, Quality::kBest, {0, frameCount}));
    for (int64_t first = 0; first < frameCount; first += kQuantumFrames) {
      const FrameRange frames{first, std::min(frameCount, first + kQuantumFrames)};
      const SideSamples samples = resampler->run(pitch, Quality::kBest, frames, window);
      for (int side = 0; side < sideCount; side++)
        std::copy_n(samples[side], frames.count(), &response[channel + side][first]);
    }
  }
  return response;
}

Response readResponse(const Reverb& reverb) {
  const int channelCount = reverb.source->layout().channelCount;
  const auto load = [&](SourceWindow& window, int channel, int sideCount, FrameRange frames) {
    Input input{reverb.source, {}, {}, 0};
    for (int side = 0; side < kSides; side++) {
      input.weights[side].resize(channelCount);
      input.weights[side][channel + side % sideCount] = 1;
    }
    window.load({&input, 0, false}, frames);
  };
  return resample(channelCount, reverb.frameCount, reverb.sourceOctaves, load);
}

double energyOf(const Response& response) {
  double energy = 0;
  for (const auto& plane : response) {
    for (const float sample : plane) energy += static_cast<double>(sample) * sample;
  }
  return energy;
}

}  // namespace

Response resampleResponse(const Response& response, int64_t frameCount, double octaves) {
  const FrameRange present{0, static_cast<int64_t>(response[0].size())};
  const auto load = [&](SourceWindow& window, int channel, int sideCount, FrameRange frames) {
    window.copy({response[channel].data(), response[channel + sideCount - 1].data()}, present,
                frames, sideCount == 1);
  };
  return resample(static_cast<int>(response.size()), frameCount, octaves, load);
}

Response makeResponse(const Reverb& reverb, int rate, int channelCount) {
  const double ratio = static_cast<double>(kReferenceRate) / rate;
  Reverb reference = reverb;
  reference.frameCount = std::max<int64_t>(1, std::llround(reverb.frameCount * ratio));
  reference.sourceOctaves -= std::log2(ratio);
  Response response = reverb.source ? readResponse(reference) : makeRoom(reference, channelCount);
  const double energy = energyOf(response);
  if (!(energy > 0)) throw std::runtime_error("the reverb's response is silent");

  if (rate != kReferenceRate) {
    response = reverb.source ? readResponse(reverb)
                             : resampleResponse(response, reverb.frameCount, std::log2(ratio));
  }

  const double shares = reverb.trueStereoLeft < 0 ? static_cast<double>(response.size()) : kSides;
  // More frames add up to more.
  const double scale = std::sqrt(shares / energy) * ratio;
  for (auto& plane : response) {
    for (float& sample : plane) sample = static_cast<float>(sample * scale);
  }
  return response;
}

std::vector<ReverbPath> pathsOf(const Reverb& reverb, const Response& response, int channelCount) {
  if (reverb.trueStereoLeft >= 0 && channelCount == kSides && response.size() == 4) {
    const int left = reverb.trueStereoLeft, right = 1 - left;
    return {{left, left, 0}, {left, right, 1}, {right, left, 2}, {right, right, 3}};
  }
  std::vector<ReverbPath> paths;
  for (int channel = 0; channel < channelCount; channel++)
    paths.push_back({channel, channel, channel % static_cast<int>(response.size())});
  return paths;
}

}  // namespace qrt
