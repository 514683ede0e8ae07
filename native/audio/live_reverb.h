#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "effects/convolver.h"
#include "effects/response.h"
#include "mix/render.h"

namespace qrt {

// The reverb of a mix that is playing. Slow work is done on other threads: making a response, and
// rendering the tail of all that came before the start. When the response changes, the old room
// rings on with what it was sent, and the new one takes what comes from then on.
class LiveReverb {
 public:
  LiveReverb();
  ~LiveReverb();

  // Waits for the first room and, for a moment, for the tail. A late tail fades in.
  void start(const Plan& plan, int64_t firstFrame);
  void follow(const Plan& plan);

  // Adds the reverb of `frames` to `bus`. `send` is nullptr where nothing is sent.
  void add(const Plan& plan, const Bus* send, FrameRange frames, Bus& bus);

  std::string takeFault() { return std::exchange(fault_, {}); }

 private:
  class Room;
  struct Tail;

  void adoptNewRoom();
  void addTail(int channel, int count, float* wet);

  // The last takes the input.
  std::vector<std::unique_ptr<Room>> rooms_;
  std::future<std::unique_ptr<Room>> nextRoom_;
  // What is wanted, and what was last asked for.
  std::optional<Reverb> wanted_, asked_;
  int rate_ = 0;
  int channelCount_ = 0, askedChannelCount_ = 0;

  std::shared_ptr<Tail> tail_;
  int64_t framesPlayed_ = 0;
  float tailGain_ = 0;
  std::vector<float> outputLevels_;
  std::string fault_;
};

}  // namespace qrt
