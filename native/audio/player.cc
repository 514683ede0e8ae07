#include "audio/player.h"

#include <chrono>
#include <stdexcept>
#include <thread>

namespace qrt {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kRestTime = std::chrono::milliseconds(2);
// A device that has asked for nothing in this time is taken to be gone.
constexpr auto kDeviceTimeout = std::chrono::seconds(3);
// Sound servers hold more than they admit to, and drop it when a stream closes.
constexpr double kTailSeconds = 0.15;

}  // namespace

Player::Player(const OutputRequest& request)
    : stream_(std::make_unique<OutputStream>(request, onDeviceRequest, this)),
      deviceName_(stream_->deviceName()),
      rate_(stream_->rate()),
      channelCount_(stream_->channelCount()),
      latencyFrames_(static_cast<int64_t>(stream_->latencySeconds() * rate_)) {
  feed_ = std::make_unique<DeviceFeed>(
      channelCount_, static_cast<int64_t>(kMaxLookAheadSeconds * rate_) + latencyFrames_);
}

int Player::onDeviceRequest(const void*, void* output, unsigned long frameCount, const void*,
                            unsigned long flags, void* player) {
  static_cast<Player*>(player)->feed_->read(static_cast<float*>(output), frameCount,
                                            (flags & pa::kOutputUnderflow) != 0);
  return pa::kContinue;
}

void Player::start(std::shared_ptr<const Plan> plan, Controls controls, int64_t firstFrame) {
  const std::lock_guard lock(mutex_);
  controls_ = controls;
  firstFrame_ = firstFrame;
  // Detached, because a driver can hang in closing and the owner must not hang with it.
  std::thread(&Player::run, shared_from_this(), std::move(plan), firstFrame).detach();
}

void Player::setPlan(std::shared_ptr<const Plan> plan, int64_t shiftFrames) {
  const std::lock_guard lock(mutex_);
  shiftFrames_ += shiftFrames;
  if (!isClosed_) nextPlan_.swap(plan);
}

void Player::setControls(Controls controls) {
  const std::lock_guard lock(mutex_);
  controls_ = controls;
}

void Player::stop() {
  const std::lock_guard lock(mutex_);
  isStopping_ = true;
  wake_.notify_one();
}

Player::Status Player::status() const {
  const std::lock_guard lock(mutex_);
  const int64_t given = feed_->nextMixFrame;
  const int64_t unheard = std::max<int64_t>(0, latencyFrames_ - feed_->silentFrames);
  const int64_t earliest = given > firstFrame_ && !controls_.loop
                               ? firstFrame_
                               : std::min(firstFrame_, controls_.frames.first);
  const int64_t frame = given < 0 ? firstFrame_ : std::max(earliest, given - unheard);
  return {isClosed_ || Clock::now() > closingDeadline_, frame, feed_->underrunCount, failure_,
          sourceFault_};
}

void Player::run(std::shared_ptr<const Plan> plan, int64_t firstFrame) {
  std::string failure;
  try {
    play(*std::make_unique<LiveMix>(std::move(plan), firstFrame, rate_, channelCount_), firstFrame);
  } catch (const std::exception& error) {
    failure = error.what();
  }
  {
    // Said before closing, which is where a vanished device may hang.
    const std::lock_guard lock(mutex_);
    failure_ = failure;
    closingDeadline_ = Clock::now() + kClosingDeadline;
    nextPlan_.reset();
  }
  stream_.reset();
  const std::lock_guard lock(mutex_);
  isClosed_ = true;
}

void Player::play(LiveMix& mix, int64_t nextFrame) {
  const BlockSupply::Watch watch([this](bool isWaiting) { feed_->isWaiting = isWaiting; });
  bool hasMore = topUp(mix, nextFrame);
  stream_->start();
  const int64_t tailFrames = latencyFrames_ + static_cast<int64_t>(kTailSeconds * rate_);
  int64_t framesAskedFor = 0;
  auto lastRequest = Clock::now();

  while (hasMore || feed_->queuedFrames() > 0 || feed_->silentFrames < tailFrames) {
    if (!rest()) return;
    if (hasMore) hasMore = topUp(mix, nextFrame);
    if (const int64_t asked = feed_->framesAskedFor; asked != framesAskedFor) {
      framesAskedFor = asked;
      lastRequest = Clock::now();
    } else if (!stream_->isRunning() || Clock::now() - lastRequest > kDeviceTimeout) {
      throw std::runtime_error("the sound device \"" + deviceName_ +
                               "\" has stopped; was it disconnected?");
    }
  }
  stream_->drain();
}

bool Player::topUp(LiveMix& mix, int64_t& nextFrame) {
  while (DeviceFeed::Block* const block = feed_->blockToFill()) {
    std::unique_lock lock(mutex_);
    const Controls controls = controls_;
    if (isStopping_) break;
    if (nextPlan_ && !mix.isFading()) {
      mix.fadeTo(std::move(nextPlan_));
      nextFrame = std::max<int64_t>(0, nextFrame + std::exchange(shiftFrames_, 0));
    }
    if (sourceFault_.empty()) sourceFault_ = mix.takeFault();
    lock.unlock();

    // A device fills its own buffer in one gulp as it starts, and may go on in gulps as large.
    const auto lookAhead = static_cast<int64_t>(controls.lookAheadSeconds * rate_);
    const int64_t wanted = feed_->framesAskedFor == 0 ? lookAhead + latencyFrames_
                                                      : std::max(lookAhead, latencyFrames_);
    if (feed_->queuedFrames() >= wanted) break;

    if (mix.pop(*block)) {
      addClick(*controls.click, block->frames, rate_, channelCount_, block->interleaved.data());
      feed_->commit();
      continue;
    }
    const FrameRange whole = controls.frames.within({0, mix.plan().arrangement->frameCount});
    if (nextFrame >= whole.end && controls.loop && !whole.empty()) nextFrame = whole.first;
    if (nextFrame < whole.end && !hasFlushed_) {
      const FrameRange frames{nextFrame, std::min(quantumEnd(nextFrame), whole.end)};
      mix.setHead(controls.head);
      mix.push(frames);
      nextFrame = frames.end;
    } else if (std::exchange(hasFlushed_, true)) {
      feed_->finish();
      return false;
    } else {
      mix.flush();
    }
  }
  return true;
}

bool Player::rest() {
  std::unique_lock lock(mutex_);
  return !wake_.wait_for(lock, kRestTime, [this] { return isStopping_; });
}

}  // namespace qrt
