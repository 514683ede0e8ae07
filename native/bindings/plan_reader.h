#pragma once

#include <memory>

#include "bindings/fields.h"
#include "plan/plan.h"

namespace qrt::bindings {

// The shapes are NativeArrangement and NativeLevels in src/system/addon-types.ts.
std::shared_ptr<const Arrangement> readArrangement(const Fields& fields);
Levels readLevels(const Fields& fields);

}  // namespace qrt::bindings
