#include "io/source.h"

#include <list>
#include <mutex>
#include <stdexcept>
#include <unordered_map>

namespace qrt {
namespace {

// Keeps the most recently used files open, well inside the usual limit of 256.
class FilePool {
 public:
  std::shared_ptr<const File> open(const Source* source) {
    const std::lock_guard lock(mutex_);
    if (const auto found = places_.find(source); found != places_.end()) {
      entries_.splice(entries_.begin(), entries_, found->second);
      return entries_.front().file;
    }
    if (entries_.size() == kCapacity) remove(entries_.back().source);
    entries_.push_front(
        {source, std::make_shared<File>(source->layout().path, File::Access::kRead)});
    places_[source] = entries_.begin();
    return entries_.front().file;
  }

  void close(const Source* source) {
    const std::lock_guard lock(mutex_);
    remove(source);
  }

 private:
  struct Entry {
    const Source* source;
    std::shared_ptr<const File> file;
  };

  void remove(const Source* source) {
    const auto found = places_.find(source);
    if (found == places_.end()) return;
    entries_.erase(found->second);
    places_.erase(found);
  }

  static constexpr size_t kCapacity = 136;
  std::mutex mutex_;
  std::list<Entry> entries_;
  std::unordered_map<const Source*, std::list<Entry>::iterator> places_;
};

// Never destroyed, because a player's thread may still be reading as the process exits.
FilePool& filePool() {
  static auto* const pool = new FilePool;
  return *pool;
}

}  // namespace

Source::~Source() { filePool().close(this); }

void Source::read(int64_t firstFrame, int64_t frameCount, uint8_t* bytes) const {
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

}  // namespace qrt
