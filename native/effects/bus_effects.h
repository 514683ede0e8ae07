#pragma once

#include <deque>
#include <optional>

#include "base/turns.h"
#include "effects/binaural.h"
#include "effects/convolver.h"
#include "effects/limiter.h"
#include "effects/response.h"
#include "plan/plan.h"

namespace qrt {

// A render's reverb, headphones and ceiling. Each channel's convolvers, and the limiter, take the
// blocks in order, so several threads are at work on different ones at once.
class BusEffects {
 public:
  // The size of a block wherever there is a reverb. Blocks lie on a grid from frame 0, so that the
  // sums are the same from any start.
  static constexpr int kReverbBlockFrames = 16384;

  // `response` is for the plan's reverb, if it has one.
  BusEffects(const Plan& plan, const Response* response, bool mayLimit, bool isBinaural);

  // How long before the first wanted frame mixing must start, and how long after the last it ends.
  int64_t memoryFrames() const;
  int64_t delayFrames() const { return limiter_ ? limiter_->delayFrames() : 0; }

  // Blocks count from 0.
  void addReverb(int64_t block, const Bus& send, Bus& bus);
  void makeBinaural(int64_t block, const Bus& bus, Bus& ears);
  // Moves the bus back by `delayFrames`.
  void limit(int64_t block, Bus& bus);
  void abandon();

 private:
  struct Channel {
    Channel(ReverbPath route, std::shared_ptr<const PartedResponse> response)
        : path(route), convolver(std::move(response)) {}
    ReverbPath path;
    Convolver convolver;
    Turns turns;
  };

  struct HeardSpeaker {
    HeardSpeaker(const Head& head, const Speaker& speaker) : binaural(head, speaker) {}
    BinauralSpeaker binaural;
    Turns turns;
  };

  const Plan& plan_;
  std::deque<Channel> channels_;
  std::deque<HeardSpeaker> heard_;
  int64_t headMemoryFrames_ = 0;
  std::optional<Limiter> limiter_;
  Turns limiterTurns_;
};

}  // namespace qrt
