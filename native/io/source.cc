#include "io/source.h"

#include <algorithm>
#include <list>
#include <map>
#include <mutex>
#include <stdexcept>

namespace qrt {
namespace {

// Stands for the block in a source that is one file.
constexpr int64_t kWholeFile = -1;
// Another program may clear a block from the cache before it can be read.
constexpr int kMostTriesForBlock = 8;

// Keeps the most recently used files open, well inside the usual limit of 256.
class FilePool {
 public:
  std::shared_ptr<const File> open(const Source* source, int64_t block) {
    const std::lock_guard lock(mutex_);
    const Key key{source, block};
    if (const auto found = places_.find(key); found != places_.end()) {
      entries_.splice(entries_.begin(), entries_, found->second);
      return entries_.front().file;
    }
    if (entries_.size() == kCapacity) remove(places_.find(entries_.back().key));
    const std::string suffix = block == kWholeFile ? "" : "." + std::to_string(block);
    entries_.push_front(
        {key, std::make_shared<File>(source->layout().path + suffix, File::Access::kRead)});
    places_[key] = entries_.begin();
    return entries_.front().file;
  }

  void close(const Source* source) {
    const std::lock_guard lock(mutex_);
    auto place = places_.lower_bound({source, kWholeFile});
    while (place != places_.end() && place->first.first == source) place = remove(place);
  }

 private:
  using Key = std::pair<const Source*, int64_t>;
  struct Entry {
    Key key;
    std::shared_ptr<const File> file;
  };
  using Places = std::map<Key, std::list<Entry>::iterator>;

  Places::iterator remove(Places::iterator place) {
    entries_.erase(place->second);
    return places_.erase(place);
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
    if (filePool().open(this, kWholeFile)->readAt(offset, bytes, byteCount) < byteCount) {
      throw std::runtime_error("it has become shorter since it was loaded");
    }
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("cannot read " + layout_.path + ": " + error.what());
  }
}

void Source::readBlock(int64_t block, int64_t offset, uint8_t* bytes, size_t byteCount) const {
  for (int tries = 0; tries < kMostTriesForBlock; tries++) {
    try {
      if (filePool().open(this, block)->readAt(offset, bytes, byteCount) == byteCount) return;
      filePool().close(this);
    } catch (const std::runtime_error&) {
      // It is not there yet.
    }
    layout_.supply->await(layout_.path, block);
  }
  throw std::runtime_error("cannot read the decoded audio in " + layout_.path);
}

}  // namespace qrt
