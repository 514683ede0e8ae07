#include "resample/source_window.h"

#include <cmath>

#include "kernels/kernels.h"

namespace qrt {
namespace {

// Large enough to make the cost of a system call small, and small enough to stay in the cache.
constexpr int kReadBytes = 64 << 10;

bool picksOnly(const std::vector<float>& weights, size_t channel) {
  for (size_t i = 0; i < weights.size(); i++) {
    if (weights[i] != (i == channel ? 1 : 0)) return false;
  }
  return true;
}

}  // namespace

void SourceWindow::load(const Excerpt& excerpt, FrameRange frames) {
  version_++;
  if (excerpt.loopFrames > 0) return loadLoop(excerpt, frames);
  loadPlain(excerpt, frames);
}

void SourceWindow::loadLoop(const Excerpt& excerpt, FrameRange frames) {
  if (!piece_) piece_ = std::make_unique<SourceWindow>();
  firstFrame_ = frames.first;
  isMono_ = excerpt.input->isMono();
  const int sideCount = isMono_ ? 1 : kSides;
  for (int side = 0; side < sideCount; side++) sides_[side].assign(frames.count(), 0.0f);

  const int64_t seam = excerpt.seamFrames, period = excerpt.loopFrames - seam;
  // A short loop is read once, and not for each pass.
  const bool isShort = period <= frames.count() && frames.first >= 0;
  if (isShort) piece_->loadPlain(excerpt, {0, excerpt.loopFrames});
  const int64_t firstPass = std::max<int64_t>(0, floorDivide(frames.first - seam, period));
  for (int64_t start = firstPass * period; start < frames.end || start == 0; start += period) {
    // Before the first pass lies whatever the file has there.
    const FrameRange own =
        frames.shifted(-start).within({start == 0 ? INT32_MIN : 0, excerpt.loopFrames});
    if (own.empty()) continue;
    if (!isShort) piece_->loadPlain(excerpt, own);
    for (int64_t frame = own.first; frame < own.end; frame++) {
      const int64_t fromEdge = frame >= period ? excerpt.loopFrames - 1 - frame
                               : start > 0     ? frame
                                               : seam;
      const auto gain =
          fromEdge < seam ? static_cast<float>(std::sin(kPi / 2 * (fromEdge + 0.5) / seam)) : 1.0f;
      for (int side = 0; side < sideCount; side++)
        sides_[side][start + frame - frames.first] += *piece_->at(side, frame) * gain;
    }
  }
}

void SourceWindow::loadPlain(const Excerpt& excerpt, FrameRange frames) {
  const Input& input = *excerpt.input;
  const SourceLayout& layout = input.source->layout();
  firstFrame_ = frames.first;
  isMono_ = input.isMono();
  const int sideCount = isMono_ ? 1 : kSides;

  const FrameRange wanted =
      excerpt.reversed ? FrameRange{1 - frames.end, 1 - frames.first}.shifted(excerpt.sourceFrame)
                       : frames.shifted(excerpt.sourceFrame);
  const FrameRange present = wanted.within({0, layout.frameCount});
  for (int side = 0; side < sideCount; side++) {
    auto& samples = sides_[side];
    if (static_cast<int64_t>(samples.size()) < wanted.count()) samples.resize(wanted.count());
    if (present.count() < wanted.count()) std::fill_n(samples.begin(), wanted.count(), 0.0f);
  }

  bytes_.resize(kReadBytes);
  const int64_t framesPerRead = kReadBytes / layout.frameBytes();
  for (int64_t first = present.first; first < present.end; first += framesPerRead) {
    const int64_t count = std::min(framesPerRead, present.end - first);
    input.source->read(first, count, bytes_.data());
    decode(input, static_cast<int>(count), first - wanted.first);
  }

  for (int side = 0; excerpt.reversed && side < sideCount; side++) {
    std::reverse(sides_[side].begin(), sides_[side].begin() + wanted.count());
  }
}

void SourceWindow::copy(SideSamples samples, FrameRange present, FrameRange frames, bool isMono) {
  version_++;
  firstFrame_ = frames.first;
  isMono_ = isMono;
  const FrameRange both = frames.within(present);
  for (int side = 0; side < kSides; side++) {
    sides_[side].assign(frames.count(), 0.0f);
    if (both.empty()) continue;
    std::copy_n(samples[side] + (both.first - present.first), both.count(),
                &sides_[side][both.first - frames.first]);
  }
}

void SourceWindow::decode(const Input& input, int count, int64_t offset) {
  const SourceLayout& layout = input.source->layout();
  const auto& [left, right] = input.weights;
  float* const firstOut = sides_[0].data() + offset;
  if (layout.channelCount == 1 && isMono_ && picksOnly(left, 0)) {
    return kernels().decodeMono(layout.format, bytes_.data(), count, firstOut);
  }
  if (layout.channelCount == 2 && picksOnly(left, 0) && picksOnly(right, 1)) {
    return kernels().decodeStereo(layout.format, bytes_.data(), count, firstOut,
                                  sides_[1].data() + offset);
  }
  for (int side = 0; side < (isMono_ ? 1 : kSides); side++) {
    float* const sum = sides_[side].data() + offset;
    std::fill_n(sum, count, 0.0f);
    for (int channel = 0; channel < layout.channelCount; channel++) {
      const float weight = input.weights[side][channel];
      if (weight == 0) continue;
      kernels().addChannel(layout.format, bytes_.data() + channel * layout.format.byteCount,
                           layout.frameBytes(), count, weight, sum);
    }
  }
}

}  // namespace qrt
