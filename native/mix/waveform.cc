#include "mix/waveform.h"

#include <cmath>
#include <vector>

#include "base/buffers.h"
#include "kernels/kernels.h"

namespace qrt {
namespace {

constexpr int64_t kReadFrames = 8192;

int16_t toWord(float sample) {
  return static_cast<int16_t>(std::lround(std::clamp(sample, -1.0f, 1.0f) * INT16_MAX));
}

}  // namespace

void measureWaveform(const Source& source, int64_t firstFrame, int64_t framesPerBin,
                     int64_t binCount, int16_t* pairs) {
  const SourceLayout& layout = source.layout();
  const FrameRange all =
      FrameRange{0, binCount * framesPerBin}.shifted(firstFrame).within({0, layout.frameCount});
  std::vector<uint8_t> bytes(kReadFrames * layout.frameBytes());
  std::vector<float> samples(kReadFrames * layout.channelCount);
  for (int64_t bin = 0; bin < binCount; bin++) {
    pairs[2 * bin] = INT16_MAX;
    pairs[2 * bin + 1] = -INT16_MAX;
  }

  for (int64_t start = all.first; start < all.end; start += kReadFrames) {
    const FrameRange read = all.within({start, start + kReadFrames});
    source.read(read.first, read.count(), bytes.data());
    kernels().decodeMono(layout.format, bytes.data(),
                         static_cast<int>(read.count() * layout.channelCount), samples.data());
    for (int64_t frame = read.first; frame < read.end;) {
      const int64_t bin = (frame - firstFrame) / framesPerBin;
      const int64_t end = std::min(read.end, firstFrame + (bin + 1) * framesPerBin);
      float low = 1, high = -1;
      for (int64_t i = (frame - start) * layout.channelCount;
           i < (end - start) * layout.channelCount; i++) {
        low = std::min(low, samples[i]);
        high = std::max(high, samples[i]);
      }
      pairs[2 * bin] = std::min(pairs[2 * bin], toWord(low));
      pairs[2 * bin + 1] = std::max(pairs[2 * bin + 1], toWord(high));
      frame = end;
    }
  }
}

}  // namespace qrt
