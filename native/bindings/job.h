#pragma once

#include <napi.h>

#include <memory>

#include "mix/render.h"

namespace qrt::bindings {

// A NativeJob: the promise of a long job, with the means to watch and cancel it.
inline Napi::Object makeJob(Napi::Promise done, const std::shared_ptr<JobProgress>& progress) {
  const Napi::Env env = done.Env();
  auto job = Napi::Object::New(env);
  job["done"] = done;
  job["framesDone"] = Napi::Function::New(env, [progress](const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), static_cast<double>(progress->framesDone));
  });
  job["cancel"] = Napi::Function::New(
      env, [progress](const Napi::CallbackInfo&) { progress->cancelled = true; });
  return job;
}

}  // namespace qrt::bindings
