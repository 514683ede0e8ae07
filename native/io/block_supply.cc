#include "io/block_supply.h"

#include <stdexcept>

namespace qrt {
namespace {

thread_local const std::function<void(bool)>* threadWatcher = nullptr;

}  // namespace

void BlockSupply::await(const std::string& path, int64_t block) {
  std::unique_lock lock(mutex_);
  const int64_t ticket = ++ticketCount_;
  if (!isClosed_ && ask_(ticket, path, block)) {
    if (threadWatcher) (*threadWatcher)(true);
    delivered_.wait(lock, [&] { return isClosed_ || replies_.count(ticket) > 0; });
    if (threadWatcher) (*threadWatcher)(false);
  }
  const auto reply = replies_.extract(ticket);
  if (!reply) throw std::runtime_error("decoding has stopped");
  if (!reply.mapped().empty()) throw std::runtime_error(reply.mapped());
}

void BlockSupply::deliver(int64_t ticket, std::string failure) {
  const std::lock_guard lock(mutex_);
  replies_[ticket] = std::move(failure);
  delivered_.notify_all();
}

void BlockSupply::close() {
  const std::lock_guard lock(mutex_);
  isClosed_ = true;
  delivered_.notify_all();
}

BlockSupply::Watch::Watch(std::function<void(bool)> watcher) : watcher_(std::move(watcher)) {
  threadWatcher = &watcher_;
}

BlockSupply::Watch::~Watch() { threadWatcher = nullptr; }

}  // namespace qrt
