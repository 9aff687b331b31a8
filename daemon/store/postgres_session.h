#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct pg_conn;
struct pg_result;

namespace fluxo {

// A connection to PostgreSQL that is made when it is needed, and never waits without end. For one
// thread at a time. Its errors never show the URI, which may hold a password.
class PostgresSession {
 public:
  class Rows {
   public:
    explicit Rows(pg_result* result = nullptr);

    int size() const;
    std::string_view text(int row, int column) const;
    std::int64_t number(int row, int column) const;

   private:
    std::unique_ptr<pg_result, void (*)(pg_result*)> result_;
  };

  // It gives up on a server that is silent for `patience_seconds`.
  PostgresSession(std::string uri, double patience_seconds);

  // Where it last connected, for messages.
  const std::string& place() const { return place_; }

  // These throw StoreUnreachable if there is no answer, and a StoreError for a refusal.

  // Runs statements, and returns the rows of the last. The server has them all before it starts,
  // and commits with no further word from here, so a daemon that freezes cannot sit on their locks.
  Rows run(const std::string& statements);
  // One statement, whose columns must all be text or bytea.
  Rows fetch_bytes(const std::string& statement);
  // An expression for these bytes.
  static std::string literal(std::string_view bytes);

  // Between these the connection is not made anew, which would lose the transaction.
  void begin();
  void commit(const std::string& last_statements);
  // Drops the connection, and so whatever is not committed.
  void close();

 private:
  pg_conn* connection();
  void connect();
  Rows await(int sent);
  Rows finish(Rows rows, const std::optional<std::string>& refusal);
  void wait_for_socket(short events);
  [[noreturn]] void refuse(const std::string& cause);
  [[noreturn]] void give_up(const std::string& cause);

  std::string uri_;
  double patience_seconds_;
  std::string place_ = "PostgreSQL";
  std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
  bool in_transaction_ = false;
};

}  // namespace fluxo
