#pragma once

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>

#include "audio/click.h"
#include "audio/device_feed.h"
#include "audio/live_mix.h"
#include "audio/output_stream.h"

namespace qrt {

// Plays one pass, or one loop, of a plan on a device.
//
// Three threads meet here. The owner's calls return at once. A mixing thread keeps the feed a
// little ahead of the device, adopts new plans and frees old ones. The audio callback only copies
// from the feed. The mixing thread keeps the player alive until it has closed the device.
class Player : public std::enable_shared_from_this<Player> {
 public:
  static constexpr double kMaxLookAheadSeconds = 0.5;

  // What the owner may change while it plays.
  struct Controls {
    // Playing stops at `frames.end` or the plan's end, whichever is first.
    FrameRange frames;
    bool loop;
    double lookAheadSeconds;
    // Empty for no click.
    std::shared_ptr<const std::vector<ClickSection>> click;
    // Given for headphones.
    std::shared_ptr<const Head> head;
  };

  struct Status {
    // Or given up.
    bool isClosed;
    // The mix frame that is being heard.
    int64_t frame;
    int underrunCount;
    // Why playing stopped early, and the first source that could not be read; or empty.
    std::string failure;
    std::string sourceFault;
  };

  // Opens the device, and so may block or throw.
  explicit Player(const OutputRequest& request);

  const std::string& deviceName() const { return deviceName_; }
  int rate() const { return rate_; }
  int channelCount() const { return channelCount_; }

  // Call once. The plan must be made for `rate()`.
  void start(std::shared_ptr<const Plan> plan, Controls controls, int64_t firstFrame);
  // Playing jumps by `shiftFrames` as the plan comes in.
  void setPlan(std::shared_ptr<const Plan> plan, int64_t shiftFrames);
  void setControls(Controls controls);
  void stop();

  Status status() const;
  DeviceFeed& feed() { return *feed_; }

 private:
  static int onDeviceRequest(const void*, void* output, unsigned long frameCount, const void*,
                             unsigned long flags, void* player);

  void run(std::shared_ptr<const Plan> plan, int64_t firstFrame);
  void play(LiveMix& mix, int64_t nextFrame);
  // Returns false once the last frame is in the feed.
  bool topUp(LiveMix& mix, int64_t& nextFrame);
  // Returns false if the player has been told to stop.
  bool rest();

  std::unique_ptr<DeviceFeed> feed_;
  // After the feed, so that it is closed before the feed goes.
  std::unique_ptr<OutputStream> stream_;
  std::string deviceName_;
  int rate_;
  int channelCount_;
  int64_t latencyFrames_;
  // For the mixing thread alone.
  bool hasFlushed_ = false;

  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::shared_ptr<const Plan> nextPlan_;
  int64_t shiftFrames_ = 0;
  Controls controls_{};
  int64_t firstFrame_ = 0;
  bool isStopping_ = false;
  bool isClosed_ = false;
  std::chrono::steady_clock::time_point closingDeadline_ =
      std::chrono::steady_clock::time_point::max();
  std::string failure_;
  std::string sourceFault_;
};

}  // namespace qrt
