#pragma once

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>

#include "daemon/store/postgres_log.h"
#include "daemon/store/postgres_session.h"
#include "daemon/store/sqlite_log.h"

namespace fluxo::testing {

// An empty store: in the PostgreSQL database that FLUXO_TEST_STORE names, which it empties, or else
// in SQLite. A log from it can write once it has joined.
class ScratchStore {
 public:
  ScratchStore() : path_(std::filesystem::temp_directory_path() / "fluxo-test-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) {
      throw std::runtime_error("cannot make " + path_);
    }
    if (uri_ != nullptr) {
      PostgresSession(uri_, kLongEnough)
          .run("DROP TABLE IF EXISTS fluxo_head, fluxo_log; DROP FUNCTION IF EXISTS fluxo_advance");
    }
  }
  ~ScratchStore() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchStore(const ScratchStore&) = delete;
  ScratchStore& operator=(const ScratchStore&) = delete;

  std::unique_ptr<Log> open() const {
    return uri_ != nullptr ? open_postgres_log(uri_, kLongEnough) : open_sqlite_log(path_);
  }

  std::uintmax_t bytes() const {
    return uri_ != nullptr
               ? static_cast<std::uintmax_t>(PostgresSession(uri_, kLongEnough)
                                                 .run("SELECT sum(length(record)) FROM fluxo_log")
                                                 .number(0, 0))
               : std::filesystem::file_size(path_ + "/fluxo.db");
  }

 private:
  static constexpr double kLongEnough = 600;

  const char* uri_ = std::getenv("FLUXO_TEST_STORE");
  std::string path_;
};

}  // namespace fluxo::testing
