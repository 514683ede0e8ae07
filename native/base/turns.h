#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace qrt {

// Lets threads through one at a time, in the order of their blocks.
class Turns {
 public:
  // Waits for the turn of block `index`, from 0, and runs the task. Once abandoned, it does
  // neither.
  template <typename Task>
  void take(int64_t index, Task task) {
    std::unique_lock lock(mutex_);
    passed_.wait(lock, [&] { return isAbandoned_ || next_ == index; });
    if (isAbandoned_) return;
    lock.unlock();
    task();
    lock.lock();
    next_++;
    passed_.notify_all();
  }

  void abandon() {
    const std::lock_guard lock(mutex_);
    isAbandoned_ = true;
    passed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable passed_;
  int64_t next_ = 0;
  bool isAbandoned_ = false;
};

}  // namespace qrt
