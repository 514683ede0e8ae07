#pragma once

#include <cstdint>
#include <map>
#include <mutex>

namespace qrt {

// How much of a file is there without a gap, while several threads write it in any order.
class WrittenPrefix {
 public:
  void add(int64_t offset, int64_t byteCount) {
    const std::lock_guard lock(mutex_);
    endsByOffset_[offset] = offset + byteCount;
    while (const auto next = endsByOffset_.extract(byteCount_)) byteCount_ = next.mapped();
  }

  int64_t byteCount() {
    const std::lock_guard lock(mutex_);
    return byteCount_;
  }

 private:
  std::mutex mutex_;
  std::map<int64_t, int64_t> endsByOffset_;
  int64_t byteCount_ = 0;
};

}  // namespace qrt
