#pragma once

#include <array>
#include <vector>

#include "base/buffers.h"
#include "base/curve.h"

namespace qrt {

struct Speaker {
  // In degrees, counter-clockwise from the front.
  double azimuth;
  // Its gain in the left and the right of a fold-down.
  std::array<float, 2> sides;
};

// The loudspeakers, one for each channel of the bus. No two have the same azimuth.
class Ring {
 public:
  Ring() = default;
  explicit Ring(std::vector<Speaker> speakers);

  const std::vector<Speaker>& speakers() const { return speakers_; }

  // Adds the samples of `frames` to the two speakers on either side of azimuth + turn, at constant
  // power. The curve counts from `startFrame`.
  void spread(Curve azimuth, double turn, int64_t startFrame, FrameRange frames,
              const float* samples, Bus& bus) const;

  void foldDown(const Bus& bus, Bus& stereo) const;

 private:
  struct Place {
    double azimuth;
    int channel;
  };

  std::vector<Speaker> speakers_;
  // By rising azimuth, with the first again a whole turn on.
  std::vector<Place> places_;
};

}  // namespace qrt
