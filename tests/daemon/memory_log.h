#pragma once

#include <memory>
#include <vector>

#include "daemon/store/log.h"

namespace fluxo::testing {

class MemoryLog final : public Log {
 public:
  using Records = std::shared_ptr<std::vector<std::string>>;

  explicit MemoryLog(Records records) : records_(std::move(records)) {}

  std::string place() const override { return "memory"; }

  void read(const std::function<void(std::string_view)>& visit) override {
    for (const std::string& record : *records_) {
      visit(record);
    }
  }

  void append(std::string_view record) override { records_->emplace_back(record); }

  void rewrite(const std::function<std::optional<std::string>()>& next) override {
    records_->clear();
    while (const std::optional<std::string> record = next()) {
      append(*record);
    }
  }

 private:
  Records records_;
};

}  // namespace fluxo::testing
