#pragma once

#include <array>

#include "dsp/ring.h"
#include "effects/head.h"

namespace qrt {

// One speaker as the two ears hear it, about as loud as it is in a fold-down.
class BinauralSpeaker {
 public:
  BinauralSpeaker(const Head& head, const Speaker& speaker);

  // Adds the samples of `frames`, which follow those of the last call, to the first two channels.
  void addTo(Bus& ears, FrameRange frames, const float* samples);

 private:
  float gain_;
  std::array<Convolver, kSides> convolvers_;
  AlignedVector<float> heard_;
};

}  // namespace qrt
