#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "clients/connect/prometheus/poller.h"
#include "proto/program/flags.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace traffic {
namespace {

constexpr const char* kExample = R"(Example:
  fluxo-connect prometheus --url http://127.0.0.1:9090 --unit byte/s --add-demands \
    --query 'sum by (source, target) (rate(flow_bytes_total[5m]))')";
constexpr double kDaySeconds = 86'400;

// CLI11's own range lets NaN through.
CLI::Validator between(double least, double most) {
  const auto check = [=](const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    return !text.empty() && *end == '\0' && value >= least && value <= most
               ? ""
               : fmt::format("{} is not a number from {} to {}", quote(text), least, most);
  };
  return {check, ""};
}

void declare_query_flags(CLI::App& app, PollSettings& settings) {
  const auto seconds = [&](const char* flag, double& value, double least, const char* help) {
    app.add_option(flag, value, help)->check(between(least, 7 * kDaySeconds))->type_name("SECONDS");
  };
  const auto take_unit = [&settings](const std::string& name) {
    const auto unit = formats::scaled_unit_named(formats::Measure::kRate, name);
    if (!unit) {
      throw CLI::ValidationError("--unit", quote(name) + " is no rate, such as bit/s or byte/s");
    }
    settings.unit = *unit;
  };
  app.add_option("--url", settings.source.url, "Where Prometheus is")->type_name("URL");
  app.add_option("--query", settings.query.promql, "Gives one series for each demand")
      ->type_name("PROMQL");
  app.add_option_function<std::string>(
         "--unit", take_unit,
         "The values' unit, such as bit/s or byte/s; they become Mbit/s (default: as they are)")
      ->type_name("UNIT");
  seconds("--interval", settings.interval_seconds, 0.05, "From one query to the next");
  seconds("--max-age", settings.query.max_age_seconds, 0,
          "A series with no newer sample is stale; 0 turns the check off");
  seconds("--window", settings.query.window_seconds, 0,
          "Use each series' mean over this time; 0 uses its latest value");
  app.add_option_function<double>(
         "--percentile", [&settings](double value) { settings.query.percentile = value; },
         "Use this percentile of the window in place of its mean, such as 95")
      ->check(between(0, 100))
      ->type_name("P");
  seconds("--timeout", settings.source.timeout_seconds, 0.05, "For Prometheus to answer");
  app.add_option("--max-answer-mib", settings.source.max_answer_mib, "The size of an answer")
      ->check(between(1, 2000))
      ->type_name("N");
}

void declare_match_flags(CLI::App& app, MatchSettings& settings) {
  constexpr const char* kHeading = "From series to demands";
  const auto label = [&](const char* flag, std::string& name, const char* help) {
    app.add_option(flag, name, help)->type_name("LABEL")->group(kHeading);
  };
  label("--demand-label", settings.demand_label, "Has a demand's id");
  label("--source-label", settings.source_label, "Has the source's id or router id");
  label("--target-label", settings.target_label, "Has the target's id or router id");
  label("--color-label", settings.color_label, "Tells the demands between two nodes apart");
  app.add_option("--default-color", settings.default_color,
                 "The colour that routers give a demand with none, as for pcep")
      ->type_name("N")
      ->group(kHeading);
  app.add_flag("--add-demands", settings.add_demands, "Add a demand for a series that has none")
      ->group(kHeading);
}

void declare_access_flags(CLI::App& app, SourceSettings& settings) {
  const auto file = [&](const char* flag, std::string& path, const char* help) {
    declare_file_flag(app, "Reaching Prometheus", flag, path, help);
  };
  file("--prometheus-token-file", settings.token_file, "Holds a bearer token");
  file("--prometheus-login-file", settings.login_file, "Holds USER:PASSWORD");
  file("--prometheus-ca", settings.ca, "Trust these PEM authorities in place of the system's");
  file("--prometheus-cert", settings.certificate, "A PEM client certificate");
  file("--prometheus-key", settings.key, "Its PEM key");
}

void check_settings(const PollSettings& settings) {
  if (settings.source.url.empty() || settings.query.promql.empty()) {
    throw InputError("--url and --query are required");
  }
  const double window = settings.query.window_seconds;
  if (settings.query.percentile && window == 0) {
    throw InputError("--percentile needs --window");
  }
  if (window > 0 && window < 2 * settings.interval_seconds) {
    throw InputError("--window must be at least twice --interval");
  }
}

}  // namespace
}  // namespace traffic

StartConnector declare_prometheus(CLI::App& command) {
  const auto settings = std::make_shared<traffic::PollSettings>();
  command.footer(traffic::kExample);
  traffic::declare_query_flags(command, *settings);
  traffic::declare_match_flags(command, settings->match);
  traffic::declare_access_flags(command, settings->source);
  return [settings](const Host& host) {
    traffic::check_settings(*settings);
    return traffic::start_poller(host, *settings);
  };
}

}  // namespace fluxo::connect
