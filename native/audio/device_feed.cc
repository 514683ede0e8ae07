#include "audio/device_feed.h"

namespace qrt {

DeviceFeed::DeviceFeed(int channelCount, int64_t capacityFrames)
    // A loop that is off the grid makes short blocks, hence twice as many as whole ones would need.
    : channelCount_(channelCount), blocks_(2 * (capacityFrames / kQuantumFrames + 2)) {
  for (Block& block : blocks_) block.interleaved.resize(channelCount * kQuantumFrames);
}

DeviceFeed::Block* DeviceFeed::blockToFill() {
  const uint64_t written = blocksWritten_;
  return written - blocksRead_ < blocks_.size() ? &blocks_[written % blocks_.size()] : nullptr;
}

void DeviceFeed::commit() {
  framesWritten_ += blocks_[blocksWritten_ % blocks_.size()].frames.count();
  blocksWritten_++;
}

void DeviceFeed::read(float* output, int64_t frameCount, bool deviceRanDry) {
  // Read before the ring is, so that the last block cannot slip in between the two.
  const bool isFinished = isFinished_;
  const bool isHeld = isPaused;
  const bool wasPlaying = silentFrames == 0 && nextMixFrame >= 0;
  int64_t done = 0;
  while (!isHeld && done < frameCount && blocksRead_ < blocksWritten_) {
    done += readFromBlock(output + done * channelCount_, frameCount - done);
  }
  std::fill(output + done * channelCount_, output + frameCount * channelCount_, 0.0f);

  const bool isStarved = done < frameCount && !isHeld && !isFinished;
  if ((isStarved && (wasPlaying || done > 0)) || (deviceRanDry && wasPlaying)) {
    (isWaiting ? waitCount : underrunCount)++;
  }
  silentFrames = (done > 0 ? 0 : silentFrames.load()) + frameCount - done;
  framesAskedFor += frameCount;
}

int64_t DeviceFeed::readFromBlock(float* output, int64_t frameCount) {
  const Block& block = blocks_[blocksRead_ % blocks_.size()];
  const int64_t count = std::min(frameCount, block.frames.count() - offsetInBlock_);
  const float* const samples = block.interleaved.data() + offsetInBlock_ * channelCount_;
  // Clamped as a file would be, whatever the device would make of an over.
  for (int64_t i = 0; i < count * channelCount_; i++)
    output[i] = std::clamp(samples[i], -1.0f, 1.0f);
  shortTermPower = block.shortTermPower;
  reduction.raise(block.reduction);
  for (int side = 0; side < kSides; side++) foldedPeaks[side].raise(block.foldedPeaks[side]);
  for (int channel = 0; channel < block.outputCount; channel++) {
    outputPeaks[channel].raise(block.outputPeaks[channel]);
  }
  for (int track = 0; track < block.trackCount; track++) {
    for (int side = 0; side < kSides; side++) {
      trackPeaks[track][side].raise(block.trackPeaks[track][side]);
    }
  }

  offsetInBlock_ += count;
  nextMixFrame = block.frames.first + offsetInBlock_;
  framesRead_ += count;
  if (offsetInBlock_ == block.frames.count()) {
    offsetInBlock_ = 0;
    blocksRead_++;
  }
  return count;
}

}  // namespace qrt
