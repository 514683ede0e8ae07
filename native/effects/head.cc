#include "effects/head.h"

#include <cmath>
#include <iterator>
#include <mutex>

#include "effects/response.h"

namespace qrt {
namespace {

constexpr int kTableRate = 44'100, kTableFrames = 504;
constexpr double kTableUnit = 8192;
constexpr int16_t kTable[][kTableFrames] = {
#include "effects/kemar.inc"
};
constexpr int kDirectionCount = static_cast<int>(std::size(kTable));
// At a lower rate, an onset rings for about this many frames before it comes.
constexpr int kRingingFrames = 16;

}  // namespace

std::shared_ptr<const Head> Head::at(int rate) {
  static std::mutex mutex;
  static std::shared_ptr<const Head> last;
  static int lastRate = 0;
  const std::lock_guard lock(mutex);
  if (rate != lastRate) last = std::make_shared<const Head>(rate);
  lastRate = rate;
  return last;
}

Head::Head(int rate) {
  // More frames add up to more.
  const double ratio = static_cast<double>(kTableRate) / rate;
  const int leadFrames = rate < kTableRate ? static_cast<int>(kRingingFrames * ratio) : 0;
  Response planes(kDirectionCount, AlignedVector<float>(leadFrames));
  for (int direction = 0; direction < kDirectionCount; direction++) {
    for (const int16_t sample : kTable[direction])
      planes[direction].push_back(static_cast<float>(sample * ratio / kTableUnit));
  }
  frameCount_ = static_cast<int64_t>(std::ceil((leadFrames + kTableFrames) / ratio));
  if (rate != kTableRate) planes = resampleResponse(planes, frameCount_, std::log2(ratio));
  for (const auto& plane : planes)
    leftEar_.push_back(std::make_shared<PartedResponse>(plane.data(), frameCount_, kQuantumFrames));
}

std::shared_ptr<const PartedResponse> Head::response(double azimuth, int side) const {
  // The right ear is the left one's mirror image.
  const long step = std::lround((side == 0 ? azimuth : -azimuth) * kDirectionCount / 360);
  return leftEar_[(step % kDirectionCount + kDirectionCount) % kDirectionCount];
}

}  // namespace qrt
