#include "audio/live_mix.h"

namespace qrt {
namespace {

constexpr int kFadeFrames = 2 * kQuantumFrames;

}  // namespace

void LiveMix::fadeTo(std::shared_ptr<const Plan> plan) {
  fadingPlan_ = std::exchange(plan_, std::move(plan));
  fadeFramesDone_ = 0;
}

void LiveMix::fill(FrameRange frames, DeviceFeed::Block& block) {
  block.frames = frames;
  block.trackCount = static_cast<int>(plan_->arrangement->tracks.size());
  std::fill_n(block.trackPeaks.begin(), block.trackCount, TrackPeaks::value_type{});
  mixer_.mix(*plan_, {quantumStart(frames.first), quantumEnd(frames.first)}, bus_,
             &block.trackPeaks);
  if (fadingPlan_) blendWithFadingPlan(frames);

  // A mono device gets the mean of the channels.
  std::fill(block.interleaved.begin(), block.interleaved.end(), 0.0f);
  const float share = deviceChannelCount_ == 1 ? 1.0f / bus_.channelCount() : 1.0f;
  for (int channel = 0; channel < bus_.channelCount(); channel++) {
    const float* const samples = bus_.at(channel, frames.first);
    float* const output = &block.interleaved[channel % deviceChannelCount_];
    for (int64_t i = 0; i < frames.count(); i++) {
      output[i * deviceChannelCount_] += samples[i] * share;
    }
  }
}

void LiveMix::blendWithFadingPlan(FrameRange frames) {
  mixer_.mix(*fadingPlan_, bus_.range(), fadingBus_);
  const int channelCount = std::min(bus_.channelCount(), fadingBus_.channelCount());
  for (int channel = 0; channel < channelCount; channel++) {
    float* const samples = bus_.at(channel, frames.first);
    const float* const old = fadingBus_.at(channel, frames.first);
    for (int64_t i = 0; i < frames.count() && fadeFramesDone_ + i < kFadeFrames; i++) {
      // In this form, whatever the two plans share comes through exactly.
      const float share = static_cast<float>(fadeFramesDone_ + i) / kFadeFrames;
      samples[i] = old[i] + (samples[i] - old[i]) * share;
    }
  }
  fadeFramesDone_ += frames.count();
  if (fadeFramesDone_ >= kFadeFrames) fadingPlan_.reset();
}

}  // namespace qrt
