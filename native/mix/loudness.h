#pragma once

#include <array>
#include <vector>

#include "base/buffers.h"
#include "dsp/ring.h"

namespace qrt {

// The meters of ITU-R BS.1770. Each must be given its frames in order.

// The K-weighted power of each tenth of a second, summed over the channels.
class PowerMeter {
 public:
  explicit PowerMeter(int rate);

  // Channels past the end of `speakers` count as being in front.
  void add(const Bus& bus, FrameRange frames, const std::vector<Speaker>& speakers);

  // The owner may remove those that it has used.
  std::vector<double> powers;

 private:
  struct Biquad {
    double b0, b1, b2, a1, a2;
  };
  using State = std::array<std::array<double, 2>, 2>;

  double energyOf(const float* samples, int64_t count, State& state) const;
  int64_t startOfTenth(int64_t tenth) const { return tenth * rate_ / 10; }

  const int rate_;
  std::array<Biquad, 2> stages_{};
  std::vector<State> states_;
  int64_t framesDone_ = 0;
  int64_t tenthsDone_ = 0;
  double energy_ = 0;
};

// The highest point of the wave between its samples, at four times the rate.
class TruePeakMeter {
 public:
  void add(const Bus& bus, FrameRange frames);
  // Call once, at the end.
  float finish();

 private:
  void measure(std::vector<float>& samples);

  // For each channel, the samples that the filter still needs.
  std::vector<std::vector<float>> recent_;
  float peak_ = 0;
};

}  // namespace qrt
