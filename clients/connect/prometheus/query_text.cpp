#include "clients/connect/prometheus/query_text.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <re2/re2.h>

namespace fluxo::connect::traffic {
namespace {

// A longer window gets longer steps, so that Prometheus's work stays bounded.
constexpr double kMostSteps = 300;

// Just enough of PromQL to find its selectors. Prometheus judges all else.
struct Patterns {
  std::string string = R"re("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)re";
  std::string matchers = R"(\{(?:)" + string + R"(|[^}"'`])*\})";
  std::string name = R"([a-zA-Z_:][\w:]*)";
  std::string selector = name + R"((?:\s*)" + matchers + ")?";

  // Gives the call, the selector and the range.
  RE2 rate{R"(((?:rate|irate|increase)\s*\(\s*()" + selector + R"()\s*\[([^\]:]*)\]\s*\)))"};
  RE2 plain{"(" + selector + ")"};
  // After a name, this shows that it is a function's, or that it asks for another time than now.
  RE2 no_plain_end{R"((?i)\s*(?:[(\[@]|(?:offset|by|without)\b))"};
  // What has words in it that are no selectors, or a selector that must stay as it is.
  RE2 opaque{"(?i)(" + string + "|" + matchers + R"(|#[^\n]*|\[[^\]]*\]|[\d.][\w.]*|)" +
             R"((?:by|without|on|ignoring|group_left|group_right)\s*\([^)]*\)|)" +
             R"((?:timestamp|absent)\s*\(\s*)" + selector + R"(\s*\)|)" +
             R"((?:and|or|unless|atan2|bool|offset|group_left|group_right|inf|nan)(?:[^\w:]|$)))"};
};

// None for one of an hour or more, or in several units.
std::optional<double> seconds_in(const std::string& range) {
  double count = 0;
  char unit = 0;
  if (!RE2::FullMatch(range, R"(\s*(\d+)([sm])\s*)", &count, &unit)) {
    return std::nullopt;
  }
  return unit == 'm' ? 60 * count : count;
}

std::string if_fresh(const std::string& term, const std::string& selector, double seconds) {
  return fmt::format("({} and time() - timestamp({}) <= {})", term, selector, seconds);
}

// Once a series ends, its last sample is served for five minutes, and its rate sinks to 0 as the
// range empties. Neither shows in the answer, so each selector gets a check of its own.
std::string without_stale_series(const std::string& promql, double max_age) {
  static const Patterns patterns;
  std::string text;
  for (re2::StringPiece rest(promql); !rest.empty();) {
    std::string term;
    std::string selector;
    std::string range;
    if (RE2::Consume(&rest, patterns.rate, &term, &selector, &range)) {
      // A rate takes two samples, so a live series has one in the last half of the range.
      const double half = seconds_in(range).value_or(2 * max_age) / 2;
      text += if_fresh(term, selector, std::min(max_age, half));
    } else if (RE2::Consume(&rest, patterns.opaque, &term)) {
      text += term;
    } else if (RE2::Consume(&rest, patterns.plain, &term)) {
      re2::StringPiece ahead = rest;
      text += RE2::Consume(&ahead, patterns.no_plain_end) ? term : if_fresh(term, term, max_age);
    } else {
      text += rest[0];
      rest.remove_prefix(1);
    }
  }
  return text;
}

std::string duration_text(double seconds) {
  return fmt::format("{}ms", std::llround(1000 * seconds));
}

// Only usable values count, and only for a series that has one now. Any other series keeps its
// present value: it is either too new for the window, or bad and then reported as such.
std::string over_window(const std::string& promql, const QuerySettings& settings, double step) {
  const double window = settings.window_seconds;
  // The line's end closes a comment.
  const std::string now =
      fmt::format("({}{})", promql, promql.find('#') == promql.npos ? "" : "\n");
  const std::string usable = fmt::format("({} >= 0 < Inf)", now);
  const std::string function =
      settings.percentile ? fmt::format("quantile_over_time({}, ", *settings.percentile / 100)
                          : "avg_over_time(";
  return fmt::format("({}{}[{}:{}]) and {}) or {}", function, usable, duration_text(window),
                     duration_text(std::max(step, window / kMostSteps)), usable, now);
}

}  // namespace

std::string query_text(const QuerySettings& settings, double step_seconds) {
  const std::string fresh = settings.max_age_seconds > 0
                                ? without_stale_series(settings.promql, settings.max_age_seconds)
                                : settings.promql;
  return settings.window_seconds > 0 ? over_window(fresh, settings, step_seconds) : fresh;
}

}  // namespace fluxo::connect::traffic
