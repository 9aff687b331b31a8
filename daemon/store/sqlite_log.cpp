#include "daemon/store/sqlite_log.h"

#include <cstdint>
#include <utility>

#include <fmt/core.h>
#include <sqlite3.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

constexpr std::int64_t kApplicationId = 0x464C584F;  // "FLXO"
// Long enough for a killed daemon to let go of its lock.
constexpr int kLockWaitMs = 1000;

using Database = std::unique_ptr<sqlite3, decltype(&sqlite3_close_v2)>;
using Statement = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

class SqliteLog final : public Log {
 public:
  explicit SqliteLog(std::filesystem::path file) : file_(std::move(file)) {
    check_for_lost_database();
    sqlite3* database = nullptr;
    const int opened = sqlite3_open_v2(file_.c_str(), &database,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
    database_.reset(database);
    check(opened);
    checkpoint_on_close(false);
    sqlite3_busy_timeout(database, kLockWaitMs);
    execute("PRAGMA locking_mode = EXCLUSIVE");
    const bool blank = number("SELECT count(*) FROM sqlite_schema") == 0;
    if (!blank) {
      check_format();
    }
    // In WAL mode, only FULL syncs the log at every commit.
    execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
    execute("PRAGMA journal_size_limit = 16777216");
    transact([&] {
      if (blank) {
        create();
      }
    });
    insert_ = prepare("INSERT INTO log (checksum, record) VALUES (?, ?)");
  }

  std::string place() const override { return printable(file_.string()); }

  void read(const std::function<void(std::string_view)>& visit,
            const std::function<void()>& finish) override {
    const Statement rows = prepare("SELECT position, checksum, record FROM log ORDER BY position");
    for (std::int64_t position = 1; step(rows); ++position) {
      const auto* bytes = static_cast<const char*>(sqlite3_column_blob(rows.get(), 2));
      const std::string_view record(bytes,
                                    static_cast<std::size_t>(sqlite3_column_bytes(rows.get(), 2)));
      if (sqlite3_column_int64(rows.get(), 0) != position ||
          sqlite3_column_int64(rows.get(), 1) != checksum_of(record)) {
        throw missing_record(place(), position);
      }
      visit(record);
    }
    finish();
  }

  void append(std::string_view record) override {
    sqlite3_bind_int64(insert_.get(), 1, checksum_of(record));
    check(sqlite3_bind_blob64(insert_.get(), 2, record.data(), record.size(), SQLITE_STATIC));
    sqlite3_step(insert_.get());
    check(sqlite3_reset(insert_.get()));
    checkpoint_on_close(true);
  }

  void rewrite(std::int64_t format,
               const std::function<std::optional<std::string>()>& next) override {
    transact([&] {
      execute("DELETE FROM log");
      execute(fmt::format("PRAGMA user_version = {}", format));
      while (const std::optional<std::string> record = next()) {
        append(*record);
      }
    });
  }

 private:
  // SQLite would start a new database, and delete the log that is all that is left of the old.
  void check_for_lost_database() const {
    const auto has_content = [](const std::filesystem::path& file) {
      std::error_code error;
      return std::filesystem::file_size(file, error) > 0 && !error;
    };
    if (!has_content(file_) && has_content(file_.string() + "-wal")) {
      throw StoreError(place() + " is damaged: it is missing or empty, and its -wal file is not");
    }
  }

  // Until a write shows that the store was accepted, closing leaves its files as they were.
  void checkpoint_on_close(bool wanted) {
    if (std::exchange(checkpoints_on_close_, wanted) != wanted) {
      sqlite3_db_config(database_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, wanted ? 0 : 1, nullptr);
    }
  }

  void create() {
    execute(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", kApplicationId,
                        kFirstStoreFormat));
    execute(
        "CREATE TABLE log ("
        "position INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, record BLOB NOT NULL)");
  }

  void check_format() {
    if (number("PRAGMA application_id") != kApplicationId) {
      throw StoreError(fmt::format("{} is not a Fluxo store; choose another --data-dir", place()));
    }
    check_store_format(place(), number("PRAGMA user_version"));
  }

  void transact(const std::function<void()>& body) {
    execute("BEGIN EXCLUSIVE");
    try {
      body();
      execute("COMMIT");
    } catch (...) {
      // This fails, harmlessly, if the error has already rolled the transaction back.
      sqlite3_exec(database_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
      throw;
    }
  }

  void check(int result) const {
    if (result == SQLITE_BUSY) {
      throw StoreError(
          fmt::format("{} is in use by another process; stop it, or choose another "
                      "--data-dir",
                      place()));
    }
    if (result != SQLITE_OK && result != SQLITE_ROW && result != SQLITE_DONE) {
      const bool damaged = result == SQLITE_CORRUPT || result == SQLITE_NOTADB;
      throw StoreError(fmt::format("{}{}: {}", place(), damaged ? " is damaged" : "",
                                   sqlite3_errmsg(database_.get())));
    }
  }

  void execute(const std::string& sql) {
    check(sqlite3_exec(database_.get(), sql.c_str(), nullptr, nullptr, nullptr));
  }

  Statement prepare(const char* sql) {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr));
    return {statement, sqlite3_finalize};
  }

  // Whether there is a row.
  bool step(const Statement& statement) {
    const int result = sqlite3_step(statement.get());
    check(result);
    return result == SQLITE_ROW;
  }

  std::int64_t number(const char* sql) {
    const Statement query = prepare(sql);
    return step(query) ? sqlite3_column_int64(query.get(), 0) : 0;
  }

  std::filesystem::path file_;
  bool checkpoints_on_close_ = true;
  Database database_{nullptr, sqlite3_close_v2};
  Statement insert_{nullptr, sqlite3_finalize};
};

}  // namespace

std::unique_ptr<Log> open_sqlite_log(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::create_directories(directory, error);
  if (error) {
    throw StoreError(fmt::format("cannot make the data directory {}: {}",
                                 printable(directory.string()), error.message()));
  }
  return std::make_unique<SqliteLog>(std::filesystem::absolute(directory) / "fluxo.db");
}

}  // namespace fluxo
