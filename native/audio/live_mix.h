#pragma once

#include <memory>

#include "audio/device_feed.h"
#include "mix/mixer.h"

namespace qrt {

// Mixes a quantum at a time from a plan that may be replaced as it plays. A new plan fades in over
// the old, which is how edits, mutes and fader moves are all kept from clicking.
class LiveMix {
 public:
  LiveMix(std::shared_ptr<const Plan> plan, int deviceChannelCount)
      : plan_(std::move(plan)), deviceChannelCount_(deviceChannelCount) {}

  const Plan& plan() const { return *plan_; }
  bool isFading() const { return fadingPlan_ != nullptr; }

  // Must not be called while a fade is under way.
  void fadeTo(std::shared_ptr<const Plan> plan);

  // `frames` must lie within one quantum.
  void fill(FrameRange frames, DeviceFeed::Block& block);

  std::string takeFault() { return mixer_.takeFault(); }

 private:
  void blendWithFadingPlan(FrameRange frames);

  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Plan> fadingPlan_;
  int64_t fadeFramesDone_ = 0;
  const int deviceChannelCount_;
  Mixer mixer_;
  Bus bus_;
  Bus fadingBus_;
};

}  // namespace qrt
