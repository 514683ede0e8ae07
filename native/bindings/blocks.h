#pragma once

#include <napi.h>

#include <memory>

#include "io/block_supply.h"

namespace qrt::bindings {

// The one that `supplyBlocks` set up in this environment. Throws if there is none.
std::shared_ptr<BlockSupply> blockSupplyOf(Napi::Env env);

}  // namespace qrt::bindings
