#pragma once

#include <memory>
#include <string>

#include "daemon/store/log.h"

namespace fluxo {

inline constexpr double kUsualLeaseSeconds = 3;

// Opens the log in the database that a libpq URI names, and makes its tables if there are none.
// Throws StoreUnreachable if the server does not answer, and a StoreError if it refuses, or has a
// newer format.
std::unique_ptr<Log> open_postgres_log(const std::string& uri,
                                       double lease_seconds = kUsualLeaseSeconds);

}  // namespace fluxo
