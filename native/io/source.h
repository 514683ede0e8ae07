#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "base/sample_format.h"
#include "io/block_supply.h"
#include "io/file.h"

namespace qrt {

// Where a file keeps its interleaved frames.
struct SourceLayout {
  std::string path;
  int64_t dataOffset;
  int64_t frameCount;
  int channelCount;
  SampleFormat format;
  // If this is not 0, block N has so many frames, in the file `path` followed by "." and N.
  int64_t blockFrames = 0;
  std::shared_ptr<BlockSupply> supply = nullptr;

  int frameBytes() const { return channelCount * format.byteCount; }
  bool operator==(const SourceLayout& other) const {
    return path == other.path && dataOffset == other.dataOffset && frameCount == other.frameCount &&
           frameBytes() == other.frameBytes();
  }
};

// A soundfile that is read a piece at a time, from any thread.
//
// Reads go through pread, and the system's page cache is the only cache. Not mmap: a file that an
// editor truncates would then crash the process. Whole files share a small pool of handles.
class Source {
 public:
  explicit Source(SourceLayout layout) : layout_(std::move(layout)) {}
  ~Source();
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  const SourceLayout& layout() const { return layout_; }

  // The frames must lie within the layout. Waits for blocks that are yet to be decoded. Throws
  // std::runtime_error, naming the file.
  void read(int64_t firstFrame, int64_t frameCount, uint8_t* bytes) const;

 private:
  void readBlock(int64_t block, int64_t offset, uint8_t* bytes, size_t byteCount) const;

  const SourceLayout layout_;
};

}  // namespace qrt
