#pragma once

#include <memory>

#include "audio/device_feed.h"
#include "mix/loudness.h"
#include "mix/mixer.h"

namespace qrt {

// Mixes a quantum at a time from a plan that may be replaced as it plays. A new plan fades in over
// the old, which is how edits, mutes and fader moves are all kept from clicking.
class LiveMix {
 public:
  LiveMix(std::shared_ptr<const Plan> plan, int rate, int deviceChannelCount)
      : plan_(std::move(plan)), deviceChannelCount_(deviceChannelCount), powerMeter_(rate) {}

  const Plan& plan() const { return *plan_; }
  bool isFading() const { return fadingPlan_ != nullptr; }

  // Must not be called while a fade is under way.
  void fadeTo(std::shared_ptr<const Plan> plan);

  // `frames` must lie within one quantum.
  void fill(FrameRange frames, DeviceFeed::Block& block);

  std::string takeFault() { return mixer_.takeFault(); }

 private:
  void blendWithFadingPlan(FrameRange frames);
  void measure(DeviceFeed::Block& block);
  void interleave(DeviceFeed::Block& block);

  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Plan> fadingPlan_;
  int64_t fadeFramesDone_ = 0;
  const int deviceChannelCount_;
  StretchedNotes stretched_{StretchedNotes::Joining::kAtOnce};
  Mixer mixer_{stretched_};
  PowerMeter powerMeter_;
  Bus bus_;
  Bus otherBus_;
};

}  // namespace qrt
