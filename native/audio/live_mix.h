#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "audio/device_feed.h"
#include "audio/live_binaural.h"
#include "audio/live_reverb.h"
#include "effects/limiter.h"
#include "mix/loudness.h"
#include "mix/mixer.h"

namespace qrt {

// Mixes a quantum at a time from a plan that may be replaced as it plays. A new plan fades in over
// the old, which is how edits, mutes and fader moves are all kept from clicking.
//
// Pieces come out some milliseconds after they go in, since the limiter must see ahead. That is so
// with no ceiling too, so that one can be set while playing.
class LiveMix {
 public:
  LiveMix(std::shared_ptr<const Plan> plan, int64_t firstFrame, int rate, int deviceChannelCount);

  const Plan& plan() const { return *plan_; }
  bool isFading() const { return fadingPlan_ != nullptr; }

  // Must not be called while a fade is under way.
  void fadeTo(std::shared_ptr<const Plan> plan);

  // Plays through this head to headphones or, with none, to the speakers.
  void setHead(std::shared_ptr<const Head> head) { binaural_.setHead(std::move(head)); }

  // Mixes the next piece, which must lie within one quantum.
  void push(FrameRange frames);
  // Lets out the pieces that are still held, at the end of playing.
  void flush();
  // Fills the block with the oldest piece; or returns false, if more must be pushed first.
  bool pop(DeviceFeed::Block& block);

  std::string takeFault();

 private:
  struct Piece {
    FrameRange frames;
    int trackCount;
    TrackPeaks trackPeaks;
    bool isBinaural = false;
    // Kept only for headphones, where the speakers themselves are silent.
    std::array<float, kMaxChannels> speakerPeaks{};
  };

  void mixWithSend(FrameRange frames, TrackPeaks& peaks);
  void blend(Bus& bus, const Bus* old, FrameRange frames) const;
  void limit(const Bus* bus, FrameRange frames);
  void measure(const Piece& piece, DeviceFeed::Block& block);
  void interleave(DeviceFeed::Block& block);

  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Plan> fadingPlan_;
  int64_t fadeFramesDone_ = 0;
  const int deviceChannelCount_;
  StretchedNotes stretched_{StretchedNotes::Joining::kAtOnce};
  Mixer mixer_{stretched_};
  LiveFilters filters_, fadingFilters_;
  LiveReverb reverb_;
  LiveBinaural binaural_;
  PowerMeter powerMeter_;
  Bus bus_, send_, otherBus_, otherSend_, outputs_, ears_;

  // The limiter takes whole quanta of what is played, wherever in the mix the pieces come from.
  // Its channels are the two ears, and then the speakers.
  Limiter limiter_;
  Bus gathered_;
  int64_t gatheredFrames_ = 0;
  int64_t framesToSkip_;
  std::vector<std::deque<float>> limited_;
  std::deque<float> gains_;
  std::deque<Piece> pieces_;
};

}  // namespace qrt
