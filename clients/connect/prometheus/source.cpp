#include "clients/connect/prometheus/source.h"

#include <array>
#include <cmath>
#include <memory>
#include <system_error>

#include <curl/curl.h>
#include <fmt/core.h>

#include "clients/api/loopback.h"
#include "proto/program/secret_file.h"
#include "solver/model/input_error.h"

namespace fluxo::connect::traffic {
namespace {

constexpr std::string_view kQueryPath = "/api/v1/query";
// libcurl wakes sooner for data, for its own timeouts and for a stop.
constexpr int kLongestPollMs = 1000;

// Owns what libcurl has made.
template <class Thing, class Result>
auto owned(Thing* thing, Result (*release)(Thing*)) {
  if (thing == nullptr) {
    throw std::bad_alloc();
  }
  return std::unique_ptr<Thing, Result (*)(Thing*)>(thing, release);
}

// Empty if the URL has no such part.
std::string part_of(CURLU* url, CURLUPart which) {
  char* text = nullptr;
  return curl_url_get(url, which, &text, 0) == CURLUE_OK
             ? static_cast<const char*>(owned<void>(text, curl_free).get())
             : "";
}

std::string query_endpoint(const SourceSettings& settings) {
  const auto url = owned(curl_url(), curl_url_cleanup);
  const bool valid = curl_url_set(url.get(), CURLUPART_URL, settings.url.c_str(), 0) == CURLUE_OK;
  const std::string scheme = valid ? part_of(url.get(), CURLUPART_SCHEME) : "";
  if (scheme != "http" && scheme != "https") {
    throw InputError("--url must be an http or https URL, such as http://127.0.0.1:9090");
  }
  if (!(part_of(url.get(), CURLUPART_USER) + part_of(url.get(), CURLUPART_PASSWORD)).empty()) {
    throw InputError("--url has credentials in it; put them in --prometheus-login-file");
  }
  if (scheme == "http" && !(settings.ca + settings.certificate).empty()) {
    throw InputError("--prometheus-ca and --prometheus-cert need an https URL");
  }
  const std::string host = part_of(url.get(), CURLUPART_HOST);
  if (scheme == "http" && !(settings.token_file + settings.login_file).empty() &&
      !api::is_loopback(host)) {
    throw InputError(
        fmt::format("the credentials would travel to {} in the clear; use https", quote(host)));
  }
  std::string path = part_of(url.get(), CURLUPART_PATH);
  path.erase(path.find_last_not_of('/') + 1);
  path += path.ends_with(kQueryPath) ? "" : kQueryPath;
  curl_url_set(url.get(), CURLUPART_PATH, path.c_str(), 0);
  return part_of(url.get(), CURLUPART_URL);
}

std::string login_in(const std::string& path) {
  std::string login = read_secret_line(path);
  if (login.find(':') == std::string::npos) {
    throw InputError(fmt::format("{} must hold USER:PASSWORD", path));
  }
  return login;
}

// One request and its reply.
class Transfer {
 public:
  Transfer(const SourceSettings& settings, const std::string& endpoint) : settings_(&settings) {
    set(CURLOPT_URL, endpoint.c_str());
    // As with the daemon, a proxy in the environment is not used.
    set(CURLOPT_PROXY, "");
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_USERAGENT, "fluxo-connect/" FLUXO_VERSION);
    set(CURLOPT_ACCEPT_ENCODING, "gzip");
    set(CURLOPT_TIMEOUT_MS, std::lround(1000 * settings.timeout_seconds));
    set(CURLOPT_ERRORBUFFER, error_.data());
    set(CURLOPT_WRITEFUNCTION, &Transfer::take);
    set(CURLOPT_WRITEDATA, this);
    // Or else a stop would wait for a resolver that does not answer.
    set(CURLOPT_QUICK_EXIT, 1L);
    set_credentials();
  }
  ~Transfer() { curl_multi_remove_handle(multi_.get(), easy_.get()); }
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;

  Reply post(const std::string& promql, const std::stop_token& stop) && {
    const auto escaped = owned<void>(curl_easy_escape(easy_.get(), promql.c_str(), 0), curl_free);
    const std::string form =
        fmt::format("query={}&timeout={:.3f}", static_cast<const char*>(escaped.get()),
                    settings_->timeout_seconds);
    set(CURLOPT_POSTFIELDS, form.c_str());
    if (const CURLcode outcome = run(stop); outcome != CURLE_OK) {
      throw std::runtime_error(cause_of(outcome));
    }
    curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &reply_.status);
    return std::move(reply_);
  }

 private:
  template <class Value>
  void set(CURLoption option, Value value) {
    if (const CURLcode code = curl_easy_setopt(easy_.get(), option, value); code != CURLE_OK) {
      throw std::runtime_error(fmt::format("libcurl: {}", curl_easy_strerror(code)));
    }
  }

  void set_credentials() {
    if (!settings_->token_file.empty()) {
      set(CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
      set(CURLOPT_XOAUTH2_BEARER, read_secret_line(settings_->token_file).c_str());
    }
    if (!settings_->login_file.empty()) {
      set(CURLOPT_USERPWD, login_in(settings_->login_file).c_str());
    }
    if (!settings_->ca.empty()) {
      set(CURLOPT_CAINFO, settings_->ca.c_str());
      set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
    }
    if (!settings_->certificate.empty()) {
      set(CURLOPT_SSLCERT, settings_->certificate.c_str());
      set(CURLOPT_SSLKEY, settings_->key.c_str());
    }
  }

  // It is given the bytes unpacked. Taking none ends the transfer.
  static std::size_t take(char* bytes, std::size_t /*one*/, std::size_t size, void* transfer) {
    Transfer& self = *static_cast<Transfer*>(transfer);
    self.too_large_ = self.reply_.body.size() + size > self.settings_->max_answer_mib << 20U;
    if (self.too_large_) {
      return 0;
    }
    self.reply_.body.append(bytes, size);
    return size;
  }

  CURLcode run(const std::stop_token& stop) {
    CURLM* multi = multi_.get();
    const std::stop_callback wake(stop, [multi] { curl_multi_wakeup(multi); });
    curl_multi_add_handle(multi, easy_.get());
    int running = 0;
    while (!stop.stop_requested() && curl_multi_perform(multi, &running) == CURLM_OK &&
           running > 0) {
      curl_multi_poll(multi, nullptr, 0, kLongestPollMs, nullptr);
    }
    int others = 0;
    const CURLMsg* done = curl_multi_info_read(multi, &others);
    return done != nullptr ? done->data.result : CURLE_ABORTED_BY_CALLBACK;
  }

  // libcurl's own words often have a time or a count in them, and would be logged at each try.
  std::string cause_of(CURLcode outcome) const {
    if (too_large_) {
      return fmt::format("the answer is larger than {} MiB (--max-answer-mib)",
                         settings_->max_answer_mib);
    }
    if (outcome == CURLE_OPERATION_TIMEDOUT) {
      return fmt::format("no answer within {} s (--timeout)", settings_->timeout_seconds);
    }
    if (outcome == CURLE_COULDNT_CONNECT) {
      long number = 0;
      curl_easy_getinfo(easy_.get(), CURLINFO_OS_ERRNO, &number);
      return fmt::format("cannot connect ({}); check --url",
                         std::generic_category().message(static_cast<int>(number)));
    }
    return error_[0] == '\0' || outcome == CURLE_PARTIAL_FILE ? curl_easy_strerror(outcome)
                                                              : error_.data();
  }

  const SourceSettings* settings_;
  std::array<char, CURL_ERROR_SIZE> error_{};
  Reply reply_;
  bool too_large_ = false;
  std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_ =
      owned(curl_multi_init(), curl_multi_cleanup);
  std::unique_ptr<CURL, void (*)(CURL*)> easy_ = owned(curl_easy_init(), curl_easy_cleanup);
};

}  // namespace

Source::Source(SourceSettings settings) : settings_(std::move(settings)) {
  if (!settings_.token_file.empty() && !settings_.login_file.empty()) {
    throw InputError("give --prometheus-token-file or --prometheus-login-file, but not both");
  }
  if (settings_.certificate.empty() != settings_.key.empty()) {
    throw InputError("--prometheus-cert and --prometheus-key go together");
  }
  endpoint_ = query_endpoint(settings_);
  // A file that cannot be read is a mistake in the settings, and so is found now.
  for (const std::string& path : {settings_.ca, settings_.certificate, settings_.key}) {
    if (!path.empty()) {
      read_secret_file(path);
    }
  }
  const Transfer with_credentials(settings_, endpoint_);
}

Reply Source::ask(const std::string& promql, const std::stop_token& stop) const {
  return Transfer(settings_, endpoint_).post(promql, stop);
}

}  // namespace fluxo::connect::traffic
