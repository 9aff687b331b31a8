#include "daemon/store/postgres_log.h"

#include <fmt/core.h>

#include "daemon/store/postgres_lease.h"

namespace fluxo {
namespace {

// How long the server may be silent about a read or a commit.
constexpr double kPatienceSeconds = 10;

// The key includes the term, so that the rows of a frozen leader's open transaction block nobody.
// Every write ends with fluxo_advance(). That locks the row which an election changes, and so a
// write either commits before the next term begins, or fails.
constexpr const char* kSchema = R"sql(
SELECT pg_advisory_xact_lock(hashtext('fluxo'));
DO $schema$ BEGIN
  IF to_regclass('fluxo_head') IS NOT NULL THEN RETURN; END IF;
  CREATE TABLE fluxo_log (
    position bigint, term bigint, checksum bigint NOT NULL, record bytea NOT NULL,
    PRIMARY KEY (position, term));
  CREATE TABLE fluxo_head (
    one boolean PRIMARY KEY CHECK (one), format integer NOT NULL,
    term bigint NOT NULL, holder text NOT NULL, leader text NOT NULL, lease_ends timestamptz NOT NULL,
    head bigint NOT NULL, checkpoint bigint NOT NULL);
  INSERT INTO fluxo_head VALUES (true, {}, 0, '', '', '-infinity', 0, 1);
  CREATE FUNCTION fluxo_advance(own_term bigint, own_holder text, old_head bigint, new_head bigint)
  RETURNS void LANGUAGE plpgsql AS $body$ BEGIN
    UPDATE fluxo_head SET head = new_head
    WHERE term = own_term AND holder = own_holder AND head = old_head;
    IF NOT FOUND THEN RAISE 'this daemon does not lead, or has yet to catch up'; END IF;
  END $body$;
END $schema$;
SELECT format FROM fluxo_head)sql";

// The head, and then what follows the last record that this daemon has, all from one snapshot. That
// record is gone if the daemon is far behind, or if the database was restored to an earlier time.
constexpr const char* kNews = R"sql(
WITH start AS (
  SELECT term, head, coalesce(
    (SELECT position + 1 FROM fluxo_log l WHERE (l.position, l.term, l.checksum) = ({}, {}, {})),
    checkpoint) AS first
  FROM fluxo_head)
SELECT a::text, b::text, c::text, record FROM (
  SELECT 0 AS place, first AS a, term AS b, head AS c, ''::bytea AS record FROM start
  UNION ALL
  SELECT position, position, term, checksum, record FROM fluxo_log
  WHERE position >= (SELECT first FROM start)) AS news
ORDER BY place)sql";

class PostgresLog final : public Log {
 public:
  PostgresLog(const std::string& uri, double lease_seconds)
      : session_(uri, kPatienceSeconds), lease_(uri, lease_seconds) {
    const std::int64_t format = session_.run(fmt::format(kSchema, kFirstStoreFormat)).number(0, 0);
    check_store_format(place(), format);
  }

  bool shared() const override { return true; }
  Standing standing() const override { return lease_.standing(); }
  void join(const std::string& address, const std::function<void()>& on_news) override {
    lease_.join(address, on_news);
  }
  void leave() override { lease_.leave(); }
  std::string place() const override { return session_.place(); }

  void read(const std::function<void(std::string_view)>& visit,
            const std::function<void()>& finish) override {
    const Clock::time_point start = Clock::now();
    try {
      const PostgresSession::Rows rows =
          session_.fetch_bytes(fmt::format(kNews, last_.position, last_.term, last_.checksum));
      // If it fails half way, the next read starts from the checkpoint.
      const Mark last = visit_news(rows, std::exchange(last_, {}), visit);
      finish();
      last_ = last;
      lease_.note_progress(last.position, static_cast<std::uint64_t>(rows.number(0, 1)), start);
    } catch (const std::exception&) {
      lease_.note_failed_read();
      throw;
    }
  }

  void append(std::string_view record) override {
    const Clock::time_point start = Clock::now();
    const Mark mark{last_.position + 1, lease_.own_term(), checksum_of(record)};
    session_.run(insertion(mark, record) + "; " + advance_to(mark));
    note_written(mark, start);
  }

  void rewrite(std::int64_t format,
               const std::function<std::optional<std::string>()>& next) override {
    const Clock::time_point start = Clock::now();
    Mark mark{last_.position, lease_.own_term()};
    try {
      session_.begin();
      while (const std::optional<std::string> record = next()) {
        mark = {mark.position + 1, mark.term, checksum_of(*record)};
        session_.run(insertion(mark, *record));
      }
      // The records since the last rewrite stay, for the standbys that have yet to read them.
      session_.commit(
          fmt::format("{}; DELETE FROM fluxo_log WHERE position < (SELECT checkpoint FROM "
                      "fluxo_head); UPDATE fluxo_head SET checkpoint = {}, format = {}",
                      advance_to(mark), last_.position + 1, format));
    } catch (const std::exception&) {
      session_.close();
      throw;
    }
    note_written(mark, start);
  }

 private:
  struct Mark {
    std::int64_t position = 0;
    std::uint64_t term = 0;
    std::int64_t checksum = 0;
  };

  static std::string insertion(const Mark& mark, std::string_view record) {
    return fmt::format("INSERT INTO fluxo_log VALUES ({}, {}, {}, {})", mark.position, mark.term,
                       mark.checksum, PostgresSession::literal(record));
  }

  std::string advance_to(const Mark& mark) const {
    return fmt::format("SELECT fluxo_advance({}, '{}', {}, {})", mark.term, lease_.holder(),
                       last_.position, mark.position);
  }

  void note_written(const Mark& mark, Clock::time_point start) {
    last_ = mark;
    lease_.note_progress(mark.position, mark.term, start);
  }

  // Returns the new `last`.
  Mark visit_news(const PostgresSession::Rows& rows, Mark last,
                  const std::function<void(std::string_view)>& visit) {
    const std::int64_t head = rows.number(0, 2);
    has_had_records_ = has_had_records_ || last.position > 0;
    if (head == 0 && has_had_records_) {
      throw StoreError(place() + " has lost all its records");
    }
    int row = 1;
    for (std::int64_t position = rows.number(0, 0); position <= head; ++position, ++row) {
      if (row >= rows.size() || rows.number(row, 0) != position ||
          rows.number(row, 2) != checksum_of(rows.text(row, 3))) {
        throw missing_record(place(), position);
      }
      visit(rows.text(row, 3));
      last = {position, static_cast<std::uint64_t>(rows.number(row, 1)), rows.number(row, 2)};
    }
    return last;
  }

  PostgresSession session_;
  PostgresLease lease_;
  // The last record that it has read or written.
  Mark last_;
  bool has_had_records_ = false;
};

}  // namespace

std::unique_ptr<Log> open_postgres_log(const std::string& uri, double lease_seconds) {
  return std::make_unique<PostgresLog>(uri, lease_seconds);
}

}  // namespace fluxo
