#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <thread>

namespace qrt {

// Runs tasks in order, all on one thread. It must never be destroyed.
class TaskThread {
 public:
  TaskThread() { std::thread(&TaskThread::serve, this).detach(); }

  // Waits for the task, and gives its result or throws its exception. While the task waits its
  // turn, `giveUp` is called now and then; if that throws, the task is never run.
  template <typename Task, typename GiveUp>
  auto run(Task task, GiveUp giveUp) {
    const auto isTaken = std::make_shared<std::atomic<bool>>(false);
    const auto packaged = std::make_shared<std::packaged_task<decltype(task())()>>(std::move(task));
    auto result = packaged->get_future();
    {
      const std::lock_guard lock(mutex_);
      tasks_.emplace_back([packaged, isTaken] {
        if (!isTaken->exchange(true)) (*packaged)();
      });
    }
    wake_.notify_one();
    while (result.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
      try {
        giveUp();
      } catch (...) {
        if (!isTaken->exchange(true)) throw;
      }
    }
    return result.get();
  }

 private:
  void serve() {
    for (;;) {
      std::unique_lock lock(mutex_);
      wake_.wait(lock, [this] { return !tasks_.empty(); });
      const std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
    }
  }

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> tasks_;
};

}  // namespace qrt
