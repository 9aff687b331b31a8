#pragma once

#include <memory>
#include <vector>

#include "daemon/store/log.h"

namespace fluxo::testing {

// Several can share their records, of which a rewrite drops none.
class MemoryLog final : public Log {
 public:
  using Records = std::shared_ptr<std::vector<std::string>>;

  explicit MemoryLog(Records records) : records_(std::move(records)) {}

  std::string place() const override { return "memory"; }

  void read(const std::function<void(std::string_view)>& visit,
            const std::function<void()>& finish) override {
    for (; seen_ < records_->size(); ++seen_) {
      visit((*records_)[seen_]);
    }
    finish();
  }

  void append(std::string_view record) override {
    records_->emplace_back(record);
    seen_ = records_->size();
  }

  void rewrite(std::int64_t /*format*/,
               const std::function<std::optional<std::string>()>& next) override {
    while (const std::optional<std::string> record = next()) {
      append(*record);
    }
  }

 private:
  Records records_;
  std::size_t seen_ = 0;
};

}  // namespace fluxo::testing
