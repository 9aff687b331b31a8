#include "clients/connect/pcep/peer.h"

#include <spdlog/spdlog.h>

#include "clients/connect/pcep/installations.h"

namespace fluxo::connect::pcep {
namespace {

// These bound the memory that one router can take.
constexpr std::size_t kMostPathsOfRouter = 100'000;
constexpr std::size_t kMostRequests = 20'000;
// After a long time without a PCE, FRR has dropped its policies' labels. It then lists none of
// them, but asks for a path for each, with no name. An answer that came after an update would
// overwrite that. So no change is sent until such requests have had time to come, and have been
// answered.
constexpr std::chrono::milliseconds kWaitForRequests{100};
constexpr std::chrono::seconds kLongestOpening{30};
// A router that reports its paths has not taken an answer that it does not report by then.
constexpr std::chrono::seconds kWaitForReport{60};

}  // namespace

const char* verb_of(Action action) {
  switch (action) {
    case Action::kCreate:
      return "create";
    case Action::kUpdate:
      return "update";
    case Action::kRemove:
      return "remove";
    case Action::kClaim:
      break;
  }
  return "claim";
}

Peer::Peer(const Router::Settings& settings, const Open& open, std::function<void(Bytes)> send,
           Tally& tally)
    : id_(settings.id),
      name_("router " + settings.id.to_string()),
      installs_(settings.installs),
      tally_(&tally),
      router_(settings, open,
              {.send = std::move(send),
               .on_action = [this](Action action, const std::string& name,
                                   const Labels& labels) { log_action(action, name, labels); },
               .on_refusal =
                   [this](const std::string& name, const Refusal& refusal) {
                     ++tally_->refusals;
                     spdlog::warn("{}: {}: {}", name_, quote(name), hindrance_of(refusal).detail);
                   }}) {}

void Peer::log_action(Action action, const std::string& name, const Labels& labels) {
  tally_->actions.at(static_cast<std::size_t>(action)) += installs_ ? 1 : 0;
  spdlog::info("{}: {}{} {} [{}]", name_, installs_ ? "" : "would ", verb_of(action), quote(name),
               fmt::join(labels, " "));
}

bool Peer::overflows() const {
  return router_.reported() > kMostPathsOfRouter || requests_.entries().size() > kMostRequests;
}

bool Peer::receive_report(const Report& report, Clock::time_point now) {
  const Router::News news = router_.receive(report, now);
  if (report.lsp == 0 && news.matters) {
    spdlog::info("{}: it has listed {} paths", name_, router_.reported());
    listed_ = now;
    opening_ = true;
  }
  if (report.removed) {
    requests_.forget_path(news.name);
  }
  const bool adopted = !report.removed && (news.first || !key_in_name(news.name)) &&
                       requests_.adopt(news.name, report, news.first);
  return news.matters || adopted;
}

bool Peer::receive(Statement statement, Clock::time_point now) {
  if (const auto* report = std::get_if<Report>(&statement)) {
    return receive_report(*report, now);
  }
  if (auto* request = std::get_if<Request>(&statement)) {
    if (!installs_) {
      spdlog::info("{}: would answer its request for a path to {}", name_,
                   request->target.to_string());
      return false;
    }
    // Such a router never says that a path has gone, and asks again to improve one.
    if (!router_.open().stateful) {
      requests_.drop_like(*request);
    }
    if (key_in_name(request->name)) {
      request->name.clear();
    }
    requests_.add(std::move(*request));
    return true;
  }
  if (const auto* cancellation = std::get_if<Cancellation>(&statement)) {
    requests_.drop(cancellation->request);
    return true;
  }
  if (const auto* error = std::get_if<Error>(&statement)) {
    if (error->srps.empty()) {
      spdlog::warn("{}: it sends PCEP error {}/{}", name_, error->code.type, error->code.value);
    }
    router_.receive(*error, now);
  } else if (const auto* objection = std::get_if<Objection>(&statement)) {
    spdlog::warn("{}: one of its messages is answered with PCEP error {}/{}", name_,
                 objection->code.type, objection->code.value);
  }
  return false;
}

Peer::Answer Peer::answer_to(const Requests::Entry& entry, Catalog& catalog,
                             RouterDemands& demands) const {
  const Request& request = entry.request;
  if (std::string cause = why_no_demand(catalog, request.target, request.attributes);
      !cause.empty()) {
    return cause;
  }
  if (entry.demand.empty()) {
    return std::nullopt;
  }
  // The report of a delegated path has the last word on its demand.
  const Report* named = router_.report_of(request.name);
  const Progress progress = named != nullptr && named->delegated
                                ? Progress::kWritten
                                : demands.progress_of(*catalog.node_of(id_), entry);
  if (progress == Progress::kRefused) {
    return "the daemon refuses its demand";
  }
  const Catalog::Demand* demand = catalog.demand(entry.demand);
  if (demand == nullptr || progress == Progress::kDue || demand->released != demand->published) {
    return std::nullopt;
  }
  Stack stack = stack_of(catalog, *demand);
  if (stack.awaited) {
    return std::nullopt;
  }
  if (!stack.hindrance) {
    stack.hindrance = too_deep(stack.labels, router_.max_labels(), request.attributes.max_labels);
  }
  if (stack.hindrance || stack.labels.empty()) {
    return stack.hindrance ? stack.hindrance->detail : "the daemon has no route for it";
  }
  return std::move(stack.labels);
}

bool Peer::answer_requests(Catalog& catalog, RouterDemands& demands, Clock::time_point now) {
  if (requests_.unanswered() == 0) {
    return false;
  }
  std::vector<std::uint32_t> denied;
  for (const auto& [id, entry] : requests_.entries()) {
    const Answer answer = entry.labels ? Answer() : answer_to(entry, catalog, demands);
    if (!answer) {
      continue;
    }
    const Labels* labels = std::get_if<Labels>(&*answer);
    if (!router_.try_send(reply_message(id, labels != nullptr ? *labels : Labels()), now)) {
      break;
    }
    const std::string target = entry.request.target.to_string();
    if (labels != nullptr) {
      ++tally_->replies;
      spdlog::info("{}: answer its request for a path to {} [{}]", name_, target,
                   fmt::join(*labels, " "));
      requests_.note_answer(id, *labels, now);
    } else {
      ++tally_->replies_without_path;
      spdlog::warn("{}: its request has no path to {}: {}", name_, target,
                   std::get<std::string>(*answer));
      denied.push_back(id);
    }
  }
  for (const std::uint32_t id : denied) {
    requests_.drop(id);
  }
  return !denied.empty();
}

bool Peer::expire_requests(Clock::time_point now) {
  return router_.open().stateful && requests_.expire(now - kWaitForReport);
}

bool Peer::may_yet_request(Clock::time_point now) const {
  return opening_ && now < listed_ + kWaitForRequests;
}

void Peer::send_due(Clock::time_point now) {
  opening_ = opening_ && now < listed_ + kLongestOpening &&
             (may_yet_request(now) || requests_.unanswered() > 0);
  if (!opening_) {
    router_.send_due(now);
  }
}

void Peer::warn_of_unserved(const Catalog& catalog) {
  std::set<std::string> unserved;
  for (const auto& [name, path] : router_.paths()) {
    if (!path.report || !path.report->delegated || key_in_name(name)) {
      continue;
    }
    const std::string cause =
        path.report->segment_routed
            ? why_no_demand(catalog, path.report->target, path.report->attributes)
            : "it is not segment routing";
    if (cause.empty()) {
      continue;
    }
    if (!unserved_.contains(name)) {
      spdlog::warn("{}: its delegated path {} stays as it is: {}", name_, quote(name), cause);
    }
    unserved.insert(name);
  }
  unserved_ = std::move(unserved);
}

}  // namespace fluxo::connect::pcep
