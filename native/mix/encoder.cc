#include "mix/encoder.h"

#include <cmath>
#include <cstring>

#include "kernels/kernels.h"

namespace qrt {

void PeakReport::merge(const PeakReport& other) {
  peak = std::max(peak, other.peak);
  overCount += other.overCount;
  if (other.firstOverFrame >= 0 && (firstOverFrame < 0 || other.firstOverFrame < firstOverFrame)) {
    firstOverFrame = other.firstOverFrame;
  }
}

void Encoder::encode(const Bus& bus, FrameRange frames, uint8_t* bytes) {
  const int channelCount = bus.channelCount();
  words_.resize(static_cast<size_t>(channelCount) * kQuantumFrames);
  for (int64_t start = quantumStart(frames.first); start < frames.end; start += kQuantumFrames) {
    const FrameRange part = frames.within({start, start + kQuantumFrames});
    for (int channel = 0; channel < channelCount; channel++) {
      measure(bus.at(channel, part.first), part);
      toWords(bus.at(channel, start), start, channel, &words_[channel * kQuantumFrames]);
    }
    kernels().pack(&words_[part.first - start], kQuantumFrames, channelCount,
                   static_cast<int>(part.count()), format_,
                   bytes + (part.first - frames.first) * channelCount * format_.byteCount);
  }
}

void Encoder::measure(const float* samples, FrameRange frames) {
  PeakReport found;
  found.peak = kernels().peak(samples, static_cast<int>(frames.count()));
  for (int64_t i = 0; found.peak > 1 && i < frames.count(); i++) {
    if (std::fabs(samples[i]) > 1 && found.overCount++ == 0) {
      found.firstOverFrame = frames.first + i;
    }
  }
  report_.merge(found);
}

void Encoder::toWords(const float* quantum, int64_t firstFrame, int channel, int32_t* words) const {
  if (format_.coding == SampleCoding::kFloat) {
    std::memcpy(words, quantum, kQuantumFrames * sizeof(float));
    return;
  }
  const auto scale = static_cast<float>(1u << (8 * format_.byteCount - 1));
  alignas(64) float noise[kQuantumFrames] = {};
  if (dither_ && !kernels().isWhole(quantum, kQuantumFrames, scale)) {
    // Each channel walks the same sequence from a place far from the others'.
    const uint32_t key = static_cast<uint32_t>(firstFrame) + 0x9e3779b9u * (channel + 1u);
    kernels().makeDither(key, kQuantumFrames, noise);
  }
  kernels().quantize(quantum, noise, kQuantumFrames, scale, words);
  if (format_.coding != SampleCoding::kUnsigned) return;
  for (int i = 0; i < kQuantumFrames; i++) words[i] ^= 1u << (8 * format_.byteCount - 1);
}

}  // namespace qrt
