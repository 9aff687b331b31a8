#include "clients/api/peers.h"

#include <algorithm>
#include <condition_variable>
#include <thread>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include "solver/model/input_error.h"
#include "solver/run/deadline.h"

namespace fluxo::cli {
namespace {

constexpr std::chrono::seconds kSurveyTime{1};
constexpr std::chrono::milliseconds kRetryPause{100};
constexpr std::chrono::milliseconds kLookForLeader{500};

}  // namespace

Peers::Peers(const Server& server) {
  for (const absl::string_view address :
       absl::StrSplit(server.address, ',', absl::SkipWhitespace())) {
    peers_.emplace_back(server, std::string(absl::StripAsciiWhitespace(address)));
  }
  if (peers_.empty()) {
    throw InputError("--server names no daemon");
  }
  current_ = &peers_.front();
  if (several()) {
    choose();
  } else {
    current_->await_start();
  }
}

std::vector<Peers::Report> Peers::survey(bool until_leader) const {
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
  std::vector<Report> reports;
  void* tag = nullptr;
  for (bool ok = false; queue.Next(&tag, &ok);) {
    const Question& answered = *static_cast<Question*>(tag);
    if (!answered.outcome.ok()) {
      continue;
    }
    reports.push_back(answered.report);
    if (until_leader && answered.report.status.standing().role() == v1::DAEMON_ROLE_LEADER) {
      std::ranges::for_each(questions, [](Question& other) { other.context->TryCancel(); });
    }
  }
  return reports;
}

// A leader, then a standby, then one that is cut off; and among equals the current one.
void Peers::choose() {
  const std::vector<Report> reports = survey(true);
  const auto found = std::ranges::min_element(reports, {}, [&](const Report& report) {
    return std::pair(report.status.standing().role(), report.peer != current_);
  });
  if (found != reports.end()) {
    const v1::Standing& standing = found->status.standing();
    current_ = found->peer;
    led_term_ = standing.role() == v1::DAEMON_ROLE_LEADER ? standing.term() : 0;
  }
}

grpc::Status Peers::try_while_it_leads(const Attempt& attempt) {
  const std::unique_ptr<grpc::ClientContext> context = current_->context();
  bool overtaken = false;
  std::jthread lookout([&](const std::stop_token& done) {
    std::mutex idle;
    std::unique_lock lock(idle);
    std::condition_variable_any timer;
    while (!overtaken &&
           !timer.wait_for(lock, done, kLookForLeader, [&] { return done.stop_requested(); })) {
      overtaken = std::ranges::any_of(survey(true), [&](const Report& report) {
        const v1::Standing& standing = report.status.standing();
        return standing.role() == v1::DAEMON_ROLE_LEADER && standing.term() > led_term_;
      });
    }
    if (overtaken) {
      context->TryCancel();
    }
  });
  const grpc::Status status = attempt(current_->stub(), *context);
  lookout = {};
  return overtaken && status.error_code() == grpc::StatusCode::CANCELLED
             ? grpc::Status(grpc::StatusCode::UNAVAILABLE, "another daemon has taken the lead")
             : status;
}

void Peers::call(const Attempt& attempt, double patience) {
  if (!several()) {
    current_->check(attempt(current_->stub(), *current_->context()));
    return;
  }
  grpc::Status status = try_while_it_leads(attempt);
  for (const Clock::time_point failed = Clock::now();
       status.error_code() == grpc::StatusCode::UNAVAILABLE && seconds_since(failed) < patience;) {
    std::this_thread::sleep_for(kRetryPause);
    choose();
    status = try_while_it_leads(attempt);
  }
  current_->check(status);
}

}  // namespace fluxo::cli
