#include "clients/api/peers.h"

#include <algorithm>
#include <condition_variable>
#include <thread>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include "solver/model/input_error.h"

namespace fluxo::api {
namespace {

constexpr std::chrono::seconds kSurveyTime{1};
constexpr std::chrono::milliseconds kRetryPause{100};
constexpr std::chrono::milliseconds kLookForLeader{500};
// For so long after a wait for a lone daemon, calls do not wait again. Or else each of a queue of
// calls would sit out a wait of its own.
constexpr double kSecondsBetweenWaits = 0.5;

// Returns false, and at once, if it is stopped.
bool pause_for(std::chrono::milliseconds time, const std::stop_token& stop) {
  std::mutex idle;
  std::unique_lock lock(idle);
  return !std::condition_variable_any().wait_for(lock, stop, time,
                                                 [&] { return stop.stop_requested(); });
}

}  // namespace

Peers::Peers(const Settings& settings, CallLimits limits) : limits_(std::move(limits)) {
  for (const absl::string_view address :
       absl::StrSplit(settings.addresses, ',', absl::SkipWhitespace())) {
    peers_.emplace_back(settings, std::string(absl::StripAsciiWhitespace(address)));
  }
  if (peers_.empty()) {
    throw InputError("--server names no daemon");
  }
  current_ = &peers_.front();
}

std::vector<Peers::Report> Peers::survey(bool until_leader, const std::stop_token& stop) const {
  struct Question {
    Report report;
    std::unique_ptr<grpc::ClientContext> context;
    grpc::Status outcome;
  };
  std::vector<Question> questions(peers_.size());
  grpc::CompletionQueue queue;
  for (std::size_t i = 0; i < peers_.size(); ++i) {
    Question& question = questions[i] = {{&peers_[i]}, peers_[i].context()};
    question.context->set_deadline(std::chrono::system_clock::now() + kSurveyTime);
    peers_[i]
        .stub()
        .AsyncGetStatus(question.context.get(), {}, &queue)
        ->Finish(&question.report.status, &question.outcome, &question);
  }
  queue.Shutdown();
  const auto cancel_all = [&] {
    std::ranges::for_each(questions, [](Question& one) { one.context->TryCancel(); });
  };
  const std::stop_callback on_stop(stop, cancel_all);
  std::vector<Report> reports;
  void* tag = nullptr;
  for (bool ok = false; queue.Next(&tag, &ok);) {
    const Question& answered = *static_cast<Question*>(tag);
    if (!answered.outcome.ok()) {
      continue;
    }
    reports.push_back(answered.report);
    if (until_leader && answered.report.status.standing().role() == v1::DAEMON_ROLE_LEADER) {
      cancel_all();
    }
  }
  return reports;
}

// A leader, then a standby, then one that is cut off; and among equals the current one.
void Peers::choose(const std::stop_token& stop) {
  const std::vector<Report> reports = survey(true, stop);
  const auto found = std::ranges::min_element(reports, {}, [&](const Report& report) {
    return std::pair(report.status.standing().role(), report.peer != current_);
  });
  if (found != reports.end()) {
    const v1::Standing& standing = found->status.standing();
    current_ = found->peer;
    led_term_ = standing.role() == v1::DAEMON_ROLE_LEADER ? standing.term() : 0;
  }
}

bool Peers::has_leader_after(std::uint64_t term, const std::stop_token& stop) const {
  return std::ranges::any_of(survey(true, stop), [&](const Report& report) {
    const v1::Standing& standing = report.status.standing();
    return standing.role() == v1::DAEMON_ROLE_LEADER && standing.term() > term;
  });
}

grpc::Status Peers::try_while_it_leads(const Attempt& attempt, grpc::ClientContext& context) {
  bool overtaken = false;
  // The term is copied, since a watch's attempt may make calls that choose anew.
  std::jthread lookout([&, term = led_term_](const std::stop_token& done) {
    while (!overtaken && pause_for(kLookForLeader, done)) {
      overtaken = has_leader_after(term, done);
    }
    if (overtaken) {
      context.TryCancel();
    }
  });
  const grpc::Status status = attempt(current_->stub(), context);
  lookout = {};
  return overtaken && status.error_code() == grpc::StatusCode::CANCELLED
             ? grpc::Status(grpc::StatusCode::UNAVAILABLE, "another daemon has taken the lead")
             : status;
}

std::unique_ptr<grpc::ClientContext> Peers::timed_context(const Peer& peer) const {
  std::unique_ptr<grpc::ClientContext> context = peer.context();
  if (limits_.seconds) {
    context->set_deadline(std::chrono::system_clock::now() + duration_of(*limits_.seconds));
  }
  return context;
}

grpc::Status Peers::try_once(const Attempt& attempt, bool endless, const std::stop_token& stop) {
  const std::unique_ptr<grpc::ClientContext> context =
      endless ? current_->context() : timed_context(*current_);
  const std::stop_callback cancel(stop, [&] { context->TryCancel(); });
  const grpc::Status status =
      several() ? try_while_it_leads(attempt, *context) : attempt(current_->stub(), *context);
  // A gRPC server cancels the calls that reach it while it shuts down.
  return status.error_code() == grpc::StatusCode::CANCELLED && !stop.stop_requested()
             ? grpc::Status(grpc::StatusCode::UNAVAILABLE,
                            "it broke off the call, as it does when it stops")
             : status;
}

void Peers::look_for_daemon(const std::stop_token& stop) {
  if (several()) {
    choose(stop);
  } else {
    // Left to itself, gRPC looks after a broken connection only every five seconds.
    current_->await_start(stop);
  }
  last_look_ = Clock::now();
}

bool Peers::should_look_first() const {
  return !last_look_ || (!several() && !current_->connected() &&
                         seconds_since(*last_look_) > kSecondsBetweenWaits);
}

void Peers::call(const Attempt& attempt, const Persistence& persistence) {
  const std::stop_source either;
  const auto end = [&] { either.request_stop(); };
  const std::stop_callback on_call_stop(persistence.stop, end);
  const std::stop_callback on_client_stop(limits_.stop, end);
  const std::stop_token stop = either.get_token();

  if (should_look_first()) {
    look_for_daemon(stop);
  }
  const double patience = several() || persistence.even_alone ? persistence.seconds : 0;
  grpc::Status status = try_once(attempt, persistence.endless, stop);
  for (const Clock::time_point failed = Clock::now();
       status.error_code() == grpc::StatusCode::UNAVAILABLE && seconds_since(failed) < patience;) {
    if (persistence.on_retry) {
      persistence.on_retry(current_->failure(status));
    }
    if (!pause_for(kRetryPause, stop)) {
      break;
    }
    look_for_daemon(stop);
    status = try_once(attempt, persistence.endless, stop);
  }
  if (!persistence.stop.stop_requested()) {
    current_->check(status);
  }
}

}  // namespace fluxo::api
