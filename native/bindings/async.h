#pragma once

#include <napi.h>

#include <optional>
#include <utility>

namespace qrt::bindings {

// Runs `work` on a pool thread, and resolves with what `finish` makes of its result back on the
// JavaScript thread. An exception from `work` rejects the promise with its message.
template <typename Work, typename Finish>
Napi::Promise runAsync(Napi::Env env, Work work, Finish finish) {
  class Task : public Napi::AsyncWorker {
   public:
    Task(Napi::Env env, Work work, Finish finish)
        : AsyncWorker(env), deferred(env), work_(std::move(work)), finish_(std::move(finish)) {}

    Napi::Promise::Deferred deferred;

   private:
    void Execute() override { result_.emplace(work_()); }
    void OnOK() override { deferred.Resolve(finish_(Env(), std::move(*result_))); }
    void OnError(const Napi::Error& error) override { deferred.Reject(error.Value()); }

    Work work_;
    Finish finish_;
    std::optional<decltype(std::declval<Work&>()())> result_;
  };

  auto* const task = new Task(env, std::move(work), std::move(finish));  // It deletes itself.
  task->Queue();
  return task->deferred.Promise();
}

}  // namespace qrt::bindings
