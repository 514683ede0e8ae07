#pragma once

#include <memory>

#include "base/buffers.h"
#include "kernels/kernels.h"
#include "plan/plan.h"

namespace qrt {

// Band 0 serves every speed up to 1, and each later band the next quarter tone. A band's stopband
// starts at Nyquist for its highest speed, and its passband is wide enough for its lowest.
struct SincDesign {
  static int bandOf(double octaves);

  // Such a filter is applied by the oversampler, which is quicker. Longer filters do not fit its
  // blocks, and the best quality is finer than its rounding.
  bool isOversampled() const;
  // Nothing that this band or a lower one reads lies further than this from a position.
  int reachFrames() const;

  bool operator==(SincDesign other) const { return band == other.band && quality == other.quality; }

  Quality quality;
  int band;
};

// A Kaiser-windowed sinc for one narrow range of speeds.
class SincBank {
 public:
  // Banks are built on first use, and kept within a fixed budget of memory. Any thread may call.
  static std::shared_ptr<const SincBank> get(SincDesign design);

  explicit SincBank(SincDesign design);
  SincBank(const SincBank&) = delete;
  SincBank& operator=(const SincBank&) = delete;

  SincDesign design() const { return design_; }
  // Only one of these is made, by `isOversampled`.
  const SincTable& table() const { return table_; }
  const OversamplingFilter& spectra() const { return *spectra_; }
  // The filter is zero further than this from its middle.
  int halfWidthFrames() const { return table_.tapCount / 2; }

 private:
  void makeTable();

  SincDesign design_;
  SincTable table_{};
  std::unique_ptr<const OversamplingFilter> spectra_;
  AlignedVector<float> coefficients_;
};

}  // namespace qrt
