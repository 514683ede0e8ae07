#pragma once

#include <memory>
#include <vector>

#include "effects/binaural.h"

namespace qrt {

// Sends a mix that is playing either to its speakers or to headphones. It fades from one to the
// other, and between the old and the new places of speakers that move.
class LiveBinaural {
 public:
  // With no head, the speakers play.
  void setHead(std::shared_ptr<const Head> head) { head_ = std::move(head); }
  bool isOn() const { return !now_.heard.empty(); }

  // Fills `outputs` with the two ears and then the speakers. Whichever are not in use are silent.
  void run(const Ring& ring, const Bus& bus, FrameRange frames, Bus& outputs);

 private:
  // Both are empty where the speakers play.
  struct Route {
    std::vector<double> azimuths;
    std::vector<BinauralSpeaker> heard;

    void run(const Bus& bus, FrameRange frames, Bus& outputs);
  };

  void follow(const Ring& ring);

  std::shared_ptr<const Head> head_;
  Route now_, fading_;
  Bus faded_;
  bool hasStarted_ = false;
  int64_t fadeFramesLeft_ = 0;
};

}  // namespace qrt
