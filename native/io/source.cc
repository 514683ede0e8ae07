#include "io/source.h"

#include <algorithm>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>

namespace qrt {
namespace {

// Another program may clear a block from the cache before it can be read.
constexpr int kMostTriesForBlock = 8;

// Keeps the most recently used files open, well inside the usual limit of 256.
class FilePool {
 public:
  std::shared_ptr<const File> open(const Source* source) {
    const std::lock_guard lock(mutex_);
    if (const auto found = places_.find(source); found != places_.end()) {
      entries_.splice(entries_.begin(), entries_, found->second);
      return entries_.front().file;
    }
    if (entries_.size() == kCapacity) remove(places_.find(entries_.back().source));
    entries_.push_front(
        {source, std::make_shared<File>(source->layout().path, File::Access::kRead)});
    places_[source] = entries_.begin();
    return entries_.front().file;
  }

  void close(const Source* source) {
    const std::lock_guard lock(mutex_);
    if (const auto found = places_.find(source); found != places_.end()) remove(found);
  }

 private:
  struct Entry {
    const Source* source;
    std::shared_ptr<const File> file;
  };
  using Places = std::map<const Source*, std::list<Entry>::iterator>;

  void remove(Places::iterator place) {
    entries_.erase(place->second);
    places_.erase(place);
  }

  static constexpr size_t kCapacity = 136;
  std::mutex mutex_;
  std::list<Entry> entries_;
  Places places_;
};

// Never destroyed, because a player's thread may still be reading as the process exits.
FilePool& filePool() {
  static auto* const pool = new FilePool;
  return *pool;
}

}  // namespace

Source::~Source() { filePool().close(this); }

void Source::read(int64_t firstFrame, int64_t frameCount, uint8_t* bytes) const {
  const int64_t blockFrames = layout_.blockFrames;
  if (blockFrames > 0) {
    for (int64_t frame = firstFrame, end = firstFrame + frameCount; frame < end;) {
      const int64_t count = std::min(end - frame, blockFrames - frame % blockFrames);
      readBlock(frame / blockFrames, frame % blockFrames * layout_.frameBytes(),
                bytes + (frame - firstFrame) * layout_.frameBytes(), count * layout_.frameBytes());
      frame += count;
    }
    return;
  }
  const auto byteCount = static_cast<size_t>(frameCount * layout_.frameBytes());
  const int64_t offset = layout_.dataOffset + firstFrame * layout_.frameBytes();
  try {
    if (filePool().open(this)->readAt(offset, bytes, byteCount) < byteCount) {
      throw std::runtime_error("it has become shorter since it was loaded");
    }
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot read " + layout_.path + ": " + error.what());
  }
}

void Source::readBlock(int64_t block, int64_t offset, uint8_t* bytes, size_t byteCount) const {
  for (int tries = 0; tries < kMostTriesForBlock; tries++) {
    try {
      // Not pooled: a block that the cache drops must give its room back at once.
      const File file(layout_.path + "." + std::to_string(block), File::Access::kRead);
      if (file.readAt(offset, bytes, byteCount) == byteCount) return;
    } catch (const std::runtime_error&) {
      // It is not there yet.
    }
    layout_.supply->await(layout_.path, block);
  }
  throw std::runtime_error("cannot read the decoded audio in " + layout_.path);
}

}  // namespace qrt
