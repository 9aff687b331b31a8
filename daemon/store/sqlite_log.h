#pragma once

#include <filesystem>
#include <memory>

#include "daemon/store/log.h"

namespace fluxo {

// Opens the log in `directory`, or makes both. Only one process at a time can have it open. Throws
// a StoreError, and changes nothing, if it is in use, not Fluxo's, or in a newer format.
std::unique_ptr<Log> open_sqlite_log(const std::filesystem::path& directory);

}  // namespace fluxo
