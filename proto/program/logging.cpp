#include "proto/program/logging.h"

#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// The message, on one line, and for JSON as the inside of a string.
class EscapedMessage final : public spdlog::custom_flag_formatter {
 public:
  explicit EscapedMessage(LogFormat format) : format_(format) {}

  void format(const spdlog::details::log_msg& entry, const std::tm& /*time*/,
              spdlog::memory_buf_t& out) override {
    for (const char c : printable({entry.payload.data(), entry.payload.size()})) {
      if (format_ == LogFormat::kJson && (c == '"' || c == '\\')) {
        out.push_back('\\');
      }
      out.push_back(c);
    }
  }

  std::unique_ptr<custom_flag_formatter> clone() const override {
    return std::make_unique<EscapedMessage>(format_);
  }

 private:
  LogFormat format_;
};

}  // namespace

void start_logging(const LogSettings& settings) {
  auto formatter = std::make_unique<spdlog::pattern_formatter>(spdlog::pattern_time_type::utc);
  formatter->add_flag<EscapedMessage>('*', settings.format)
      .set_pattern(settings.format == LogFormat::kJson
                       ? R"({"time": "%Y-%m-%dT%H:%M:%S.%eZ", "level": "%l", "message": "%*"})"
                       : "%Y-%m-%dT%H:%M:%S.%eZ %^%l%$ %*");
  const auto logger = std::make_shared<spdlog::logger>(
      "fluxo", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
  logger->set_formatter(std::move(formatter));
  logger->set_level(spdlog::level::from_str(settings.level));
  spdlog::set_default_logger(logger);
}

}  // namespace fluxo
