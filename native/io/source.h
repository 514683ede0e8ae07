#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "io/file.h"
#include "io/sample_format.h"

namespace qrt {

// Where a file keeps its interleaved frames.
struct SourceLayout {
  std::string path;
  int64_t dataOffset;
  int64_t frameCount;
  int channelCount;
  SampleFormat format;

  int frameBytes() const { return channelCount * format.byteCount; }
  bool operator==(const SourceLayout& other) const {
    return path == other.path && dataOffset == other.dataOffset && frameCount == other.frameCount &&
           frameBytes() == other.frameBytes();
  }
};

// A soundfile that is read a piece at a time, from any thread.
//
// Reads go through pread, and the system's page cache is the only cache. Not mmap: a file that an
// editor truncates would then crash the process. All sources share a small pool of open files.
class Source {
 public:
  explicit Source(SourceLayout layout) : layout_(std::move(layout)) {}
  ~Source();
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  const SourceLayout& layout() const { return layout_; }

  // The frames must lie within the layout. Throws std::runtime_error, naming the file.
  void read(int64_t firstFrame, int64_t frameCount, uint8_t* bytes) const;

 private:
  const SourceLayout layout_;
};

}  // namespace qrt
