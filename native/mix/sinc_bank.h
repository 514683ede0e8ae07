#pragma once

#include <memory>

#include "mix/buffers.h"
#include "mix/kernels/kernels.h"

namespace qrt {

// A Kaiser-windowed sinc for one narrow range of speeds.
//
// Band 0 serves every speed up to 1, and each later band the next quarter tone. A band's stopband
// starts at Nyquist for its highest speed, and its passband is wide enough for its lowest.
class SincBank {
 public:
  static int bandOf(double octaves);
  static int tapCountOf(int band);

  // Banks are built on first use, and kept within a fixed budget of memory. Any thread may call.
  static std::shared_ptr<const SincBank> get(int band);

  explicit SincBank(int band);

  int band() const { return band_; }
  SincTable table() const { return {coefficients_.data(), tapCount_, phaseCount_}; }

 private:
  int band_;
  int tapCount_;
  int phaseCount_;
  AlignedVector<float> coefficients_;
};

}  // namespace qrt
