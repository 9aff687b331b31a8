#include "daemon/store/postgres_session.h"

#include <array>
#include <cstdlib>
#include <optional>

#include <absl/strings/escaping.h>
#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include "daemon/store/log.h"

namespace fluxo {
namespace {

// A commit is durable, and each statement sees all before it, whatever the server's defaults. A
// frozen daemon's transaction is ended for it, and so is a wait for a lock that the daemon will
// give up on.
constexpr const char* kSessionSettings =
    "SET client_min_messages = error; SET default_transaction_isolation = 'read committed'; "
    "SET idle_in_transaction_session_timeout = '30s'; SET lock_timeout = {:.0f}; "
    "SELECT set_config('synchronous_commit', 'on', false) WHERE "
    "current_setting('synchronous_commit') = 'off'";

std::string first_line(const char* message) {
  const std::string_view text = message != nullptr ? message : "";
  return std::string(text.substr(0, text.find('\n')));
}

}  // namespace

PostgresSession::Rows::Rows(pg_result* result) : result_(result, PQclear) {}

int PostgresSession::Rows::size() const {
  return PQntuples(result_.get());
}

std::string_view PostgresSession::Rows::text(int row, int column) const {
  if (row >= size()) {
    throw StoreError("the store is damaged: a row is missing");
  }
  return {PQgetvalue(result_.get(), row, column),
          static_cast<std::size_t>(PQgetlength(result_.get(), row, column))};
}

std::int64_t PostgresSession::Rows::number(int row, int column) const {
  return std::stoll(std::string(text(row, column)));
}

PostgresSession::PostgresSession(std::string uri, double patience_seconds)
    : uri_(std::move(uri)), patience_seconds_(patience_seconds), connection_(nullptr, PQfinish) {
  PQconninfoOption* options = PQconninfoParse(uri_.c_str(), nullptr);
  if (options == nullptr) {
    throw StoreError(
        "--store is not a URI that libpq can read; special characters must be %-encoded");
  }
  PQconninfoFree(options);
}

void PostgresSession::connect() {
  // These give way to libpq's variables, and all to the URI.
  const auto unless_set = [](const char* variable, const char* value) {
    return std::getenv(variable) != nullptr ? nullptr : value;
  };
  const std::array<const char*, 6> keys{"connect_timeout", "target_session_attrs",
                                        "keepalives_idle", "fallback_application_name",
                                        "dbname",          nullptr};
  const std::array<const char*, 6> values{unless_set("PGCONNECT_TIMEOUT", "2"),
                                          unless_set("PGTARGETSESSIONATTRS", "read-write"),
                                          "10",
                                          "fluxod",
                                          uri_.c_str(),
                                          nullptr};
  const auto attempt = [&] {
    connection_.reset(PQconnectdbParams(keys.data(), values.data(), 1));
    return PQstatus(connection_.get()) == CONNECTION_OK;
  };
  if (!attempt()) {
    const PGPing server = PQpingParams(keys.data(), values.data(), 1);
    if (server == PQPING_NO_RESPONSE || server == PQPING_REJECT) {
      give_up(first_line(PQerrorMessage(connection_.get())));
    }
    // It is up, and has either just come up or will turn this client down again.
    if (!attempt()) {
      refuse(first_line(PQerrorMessage(connection_.get())));
    }
  }
  PGconn* made = connection_.get();
  place_ = fmt::format("PostgreSQL database {} at {}:{}", PQdb(made), PQhost(made), PQport(made));
  PQsetNoticeProcessor(made, [](void*, const char*) {}, nullptr);
  PQsetnonblocking(made, 1);
  await(PQsendQuery(made, fmt::format(kSessionSettings, 900 * patience_seconds_).c_str()));
}

pg_conn* PostgresSession::connection() {
  // A server that has restarted has said so, and then closed the socket.
  const auto is_open = [&] { return PQconsumeInput(connection_.get()) == 1; };
  if (!in_transaction_ && !(connection_ && is_open() && is_open())) {
    connect();
  }
  return connection_.get();
}

PostgresSession::Rows PostgresSession::run(const std::string& statements) {
  return await(PQsendQuery(connection(), statements.c_str()));
}

PostgresSession::Rows PostgresSession::fetch_bytes(const std::string& statement) {
  return await(
      PQsendQueryParams(connection(), statement.c_str(), 0, nullptr, nullptr, nullptr, nullptr, 1));
}

std::string PostgresSession::literal(std::string_view bytes) {
  return fmt::format("decode('{}', 'base64')", absl::Base64Escape({bytes.data(), bytes.size()}));
}

void PostgresSession::begin() {
  run("BEGIN");
  in_transaction_ = true;
}

void PostgresSession::commit(const std::string& last_statements) {
  run(last_statements + "; COMMIT");
  in_transaction_ = false;
}

void PostgresSession::close() {
  connection_.reset();
  in_transaction_ = false;
}

PostgresSession::Rows PostgresSession::await(int sent) {
  PGconn* open = connection_.get();
  Rows last;
  std::optional<std::string> refusal;
  for (int unsent = sent == 1 ? PQflush(open) : -1;; unsent = PQflush(open)) {
    if (unsent < 0 || PQconsumeInput(open) == 0) {
      give_up(first_line(PQerrorMessage(open)));
    }
    while (PQisBusy(open) == 0) {
      PGresult* result = PQgetResult(open);
      if (result == nullptr) {
        return finish(std::move(last), refusal);
      }
      last = Rows(result);
      if (PQresultStatus(result) == PGRES_FATAL_ERROR) {
        refusal = first_line(PQresultErrorMessage(result));
      }
    }
    wait_for_socket(unsent == 1 ? POLLIN | POLLOUT : POLLIN);
  }
}

// Only a server that is ready for the next statement has surely refused this one.
PostgresSession::Rows PostgresSession::finish(Rows rows,
                                              const std::optional<std::string>& refusal) {
  if (!refusal) {
    return rows;
  }
  if (PQstatus(connection_.get()) != CONNECTION_OK) {
    give_up(*refusal);
  }
  refuse(*refusal);
}

void PostgresSession::wait_for_socket(short events) {
  pollfd socket{PQsocket(connection_.get()), events, 0};
  if (poll(&socket, 1, static_cast<int>(1000 * patience_seconds_)) == 0) {
    give_up(fmt::format("no answer for {} s", patience_seconds_));
  }
}

void PostgresSession::refuse(const std::string& cause) {
  close();
  throw StoreError(fmt::format("{}: {}", place_, cause));
}

void PostgresSession::give_up(const std::string& cause) {
  const std::string message = fmt::format("{} cannot be reached: {}", place_, cause);
  close();
  throw StoreUnreachable(message);
}

}  // namespace fluxo
