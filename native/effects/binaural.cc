#include "effects/binaural.h"

#include <cmath>

#include "kernels/kernels.h"

namespace qrt {

BinauralSpeaker::BinauralSpeaker(const Head& head, const Speaker& speaker)
    : gain_(std::hypot(speaker.sides[0], speaker.sides[1])),
      convolvers_{Convolver(head.response(speaker.azimuth, 0)),
                  Convolver(head.response(speaker.azimuth, 1))} {}

void BinauralSpeaker::addTo(Bus& ears, FrameRange frames, const float* samples) {
  for (int side = 0; side < kSides; side++) {
    heard_.assign(samples, samples + frames.count());
    convolvers_[side].run(heard_.data(), frames.count());
    kernels().accumulate(ears.at(side, frames.first), heard_.data(), gain_, 0, nullptr,
                         static_cast<int>(frames.count()));
  }
}

}  // namespace qrt
