#include "clients/connect/prometheus/answer.h"

#include <charconv>
#include <limits>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "solver/model/input_error.h"

namespace fluxo::connect::traffic {
namespace {

using Json = nlohmann::json;

constexpr long kHttpOk = 200;
// Of what a server says about a failure.
constexpr std::size_t kLongestCause = 400;

std::string cause_in(const Json& text) {
  return printable(text.get<std::string>().substr(0, kLongestCause));
}

// The body is left out, since a proxy's page may repeat the credentials.
std::runtime_error http_failure(long status) {
  const char* advice = status == 401 || status == 403
                           ? "; see --prometheus-token-file and --prometheus-login-file"
                       : status < 500 ? "; check --url"
                                      : "";
  return std::runtime_error(
      fmt::format("the server answers with HTTP status {}{}", status, advice));
}

// A sum that lacks one store's series looks like less traffic.
void refuse_if_partial(const Json& answer) {
  if (answer.value("isPartial", false)) {
    throw std::runtime_error("the server says that its answer is partial");
  }
  if (!answer.contains("warnings")) {
    return;
  }
  for (const Json& warning : answer["warnings"]) {
    // Some releases list hints on style among the warnings.
    if (!warning.get<std::string>().starts_with("PromQL info")) {
      throw std::runtime_error("the answer may be partial: " + cause_in(warning));
    }
  }
}

double value_of(const Json& series) {
  const std::string text = series.contains("value") ? series["value"].at(1).get<std::string>() : "";
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size()
             ? value
             : std::numeric_limits<double>::quiet_NaN();
}

std::vector<Series> vector_in(const Json& data) {
  if (const auto type = data.at("resultType").get<std::string>(); type != "vector") {
    throw std::runtime_error(
        fmt::format("the query gives a {}, and must give an instant vector", quote(type)));
  }
  std::vector<Series> all;
  for (const Json& series : data.at("result").get_ref<const Json::array_t&>()) {
    all.push_back({series.at("metric").get<decltype(Series::labels)>(), value_of(series)});
  }
  return all;
}

}  // namespace

std::string Series::label(const std::string& name) const {
  const auto found = labels.find(name);
  return found == labels.end() ? "" : found->second;
}

std::vector<Series> series_in(const Reply& reply) {
  try {
    const Json answer = Json::parse(reply.body);
    if (answer.at("status") != "success") {
      throw std::runtime_error("the query has failed: " + cause_in(answer.at("error")));
    }
    if (reply.status != kHttpOk) {
      throw http_failure(reply.status);
    }
    refuse_if_partial(answer);
    return vector_in(answer.at("data"));
  } catch (const Json::exception&) {
    throw reply.status == kHttpOk
        ? std::runtime_error("the answer is not one of Prometheus's API; check --url")
        : http_failure(reply.status);
  }
}

}  // namespace fluxo::connect::traffic
