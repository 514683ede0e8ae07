#pragma once

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <string>

namespace qrt {

// A compressed source lies in a file for each block, which is decoded only when it is needed. A
// thread that finds one missing asks for it here, and waits.
class BlockSupply {
 public:
  // Called on the waiting thread. It must lead to `deliver`, or return false.
  using Ask = std::function<bool(int64_t ticket, const std::string& path, int64_t block)>;

  explicit BlockSupply(Ask ask) : ask_(std::move(ask)) {}

  // Throws std::runtime_error if the block cannot be made.
  void await(const std::string& path, int64_t block);
  // `failure` is empty if the block is there.
  void deliver(int64_t ticket, std::string failure);
  // Ends every wait, now and later.
  void close();

  // While one lives, its function is told when the thread that made it starts and stops waiting.
  class Watch {
   public:
    explicit Watch(std::function<void(bool isWaiting)> watcher);
    ~Watch();
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;

   private:
    const std::function<void(bool)> watcher_;
  };

 private:
  const Ask ask_;
  std::mutex mutex_;
  std::condition_variable delivered_;
  std::map<int64_t, std::string> replies_;
  int64_t ticketCount_ = 0;
  bool isClosed_ = false;
};

}  // namespace qrt
