#include "clients/connect/pcep/protocol/router.h"

#include <fmt/format.h>

namespace fluxo::connect::pcep {
namespace {

// A refused message is sent again after three times the wait for an answer, and each further one
// after twice as long as the last, up to this many doublings.
constexpr double kFirstRetry = 3;
constexpr int kMostDoublings = 5;
// After so many silences the router is taken to hang. No step waits for it then, and it is sent
// little, so that it finds no heap of messages when it wakes. One silence says nothing: FRR does
// not answer for a colour that a configured policy has.
constexpr int kSilencesOfStall = 2;
constexpr std::size_t kStalledWindow = 4;
// So many messages in a row for the same want mean that the router undoes them.
constexpr int kMostRepeats = 5;
constexpr std::uint32_t kGreatestSrp = 0xFFFFFFFE;

void inherit(const Report& earlier, Report& report) {
  report.target = report.target ? report.target : earlier.target;
  report.color = report.color ? report.color : earlier.color;
  report.segment_routed = report.segment_routed || earlier.segment_routed;
}

bool alike_for_planning(const Report& a, const Report& b) {
  return a.target == b.target && a.color == b.color && a.segment_routed == b.segment_routed &&
         a.delegated == b.delegated && a.attributes == b.attributes;
}

bool is_cut_short(const Labels& reported, const Labels& sent) {
  return !reported.empty() && reported.size() < sent.size() &&
         std::equal(reported.begin(), reported.end(), sent.begin());
}

}  // namespace

Router::Router(Settings settings, const Open& open, Hooks hooks)
    : settings_(std::move(settings)),
      open_(open),
      hooks_(std::move(hooks)),
      pacer_(settings_.pace),
      synced_(!open.stateful) {}

const Report* Router::report_of(const std::string& name) const {
  const auto found = paths_.find(name);
  return found != paths_.end() && found->second.report ? &*found->second.report : nullptr;
}

std::size_t Router::spared() const {
  if (wants_ && !wants_->spares) {
    return 0;
  }
  return static_cast<std::size_t>(std::ranges::count_if(paths_, [&](const auto& entry) {
    const auto& [name, path] = entry;
    return path.report && !path.wanted_lately && wanted(name) == nullptr && key_in_name(name);
  }));
}

Clock::duration Router::first_retry() const {
  return duration_of(kFirstRetry * settings_.pace.answer_seconds);
}

// A router that has had nothing to answer for a while gets another chance.
bool Router::stalled(Clock::time_point now) const {
  return silences_ >= kSilencesOfStall && now < last_silence_ + first_retry();
}

bool Router::busy(Clock::time_point now) const {
  const auto awaited = [](const auto& entry) { return entry.second.awaited; };
  return !stalled(now) && (!queue_.empty() || std::ranges::any_of(sent_, awaited));
}

// The RFC has names unique, but FRR gives two policies' paths the same one if they are configured
// so.
std::string Router::name_for(const Report& report) const {
  if (const auto known = names_.find(report.lsp); known != names_.end()) {
    return known->second;
  }
  std::string name = report.name;
  while (name.empty() || report_of(name) != nullptr) {
    name += fmt::format("#{}", report.lsp);
  }
  return name;
}

Router::News Router::receive(Report report, Clock::time_point now) {
  silences_ = 0;
  if (report.lsp == 0) {
    return {.matters = !std::exchange(synced_, true)};
  }
  News news{name_for(report)};
  Path& path = paths_[news.name];
  news.first = !path.report && !report.removed;
  if (path.report) {
    inherit(*path.report, report);
  }
  if (key_in_name(news.name)) {
    news.matters = news.first && wanted(news.name) == nullptr;
  } else {
    news.matters = !path.report || report.removed || !alike_for_planning(*path.report, report);
  }
  if (report.removed) {
    names_.erase(report.lsp);
    path.report.reset();
    path.truncated = false;
  } else {
    names_[report.lsp] = news.name;
    path.report = report;
  }
  const std::size_t depth = max_labels();
  take_as_answer(news.name, report, now);
  news.matters = news.matters || max_labels() != depth;
  review(news.name);
  return news;
}

void Router::take_as_answer(const std::string& name, const Report& report, Clock::time_point now) {
  // Not every router names the message that it answers.
  if (const std::uint32_t srp = paths_.at(name).srp; srp != 0) {
    const Sent& sent = sent_.at(srp);
    if (sent.action == Action::kRemove
            ? report.removed
            : !report.removed && report.delegated && report.labels == sent.labels) {
      conclude(srp, std::nullopt, now);
    }
  }
  // A path that is being removed may first be reported as going down.
  if (const auto named = sent_.find(report.srp);
      named != sent_.end() && named->second.action != Action::kRemove) {
    conclude(report.srp, judge(named->second, name, report), now);
  }
}

// For a report that answers the message, and does not show what was sent.
std::optional<Refusal> Router::judge(const Sent& sent, const std::string& name,
                                     const Report& report) {
  using Kind = Refusal::Kind;
  if (name != sent.name) {
    return Refusal{Kind::kOtherPolicy, name};
  }
  if (report.removed || !report.delegated) {
    return Refusal{Kind::kError, report.removed ? "it has removed the path"
                                                : "it has not delegated the path to this PCE"};
  }
  if (is_cut_short(report.labels, sent.labels)) {
    open_.max_labels = report.labels.size();
    paths_.at(name).truncated = true;
  } else if (sent.action != Action::kUpdate) {
    // FRR does not list a policy that has lost its labels, but shows it when it is created again.
    // An update follows.
    return std::nullopt;
  }
  return Refusal{Kind::kOtherLabels, fmt::format("{}", fmt::join(report.labels, " "))};
}

void Router::receive(const Error& error, Clock::time_point now) {
  silences_ = 0;
  for (const std::uint32_t srp : error.srps) {
    if (sent_.contains(srp)) {
      conclude(srp,
               Refusal{Refusal::Kind::kError,
                       fmt::format("PCEP error {}/{}", error.code.type, error.code.value)},
               now);
    }
  }
}

void Router::refuse(const std::string& name, Refusal refusal, Clock::time_point now) {
  Path& path = paths_.at(name);
  path.retry = now + first_retry() * (1 << std::min(path.failures++, kMostDoublings));
  retries_.emplace(path.retry, name);
  hooks_.on_refusal(name, refusal);
  path.refusal = std::move(refusal);
}

void Router::conclude(std::uint32_t srp, std::optional<Refusal> refusal, Clock::time_point now) {
  const Sent sent = std::move(sent_.extract(srp).mapped());
  Path& path = paths_.at(sent.name);
  path.srp = 0;
  ++changes_;
  if (refusal && !sent.outdated) {
    refuse(sent.name, std::move(*refusal), now);
  } else {
    path.refusal.reset();
  }
  review(sent.name);
}

const std::optional<Labels>* Router::wanted(const std::string& name) const {
  if (!wants_) {
    return nullptr;
  }
  const auto found = wants_->paths.find(name);
  return found == wants_->paths.end() ? nullptr : &found->second;
}

std::optional<Action> Router::action_for(const std::string& name, const Path& path) const {
  const std::optional<Labels>* want = wanted(name);
  const bool stated = want != nullptr && want->has_value();
  const bool own = key_in_name(name).has_value();
  if (!path.report) {
    return own && stated ? std::optional(Action::kCreate) : std::nullopt;
  }
  const bool differs = stated && path.report->labels != **want;
  const bool spared = !wants_ || (wants_->spares && !path.wanted_lately);
  if (!own) {
    const bool due = differs && path.report->delegated && !((*want)->empty() && spared);
    return due ? std::optional(Action::kUpdate) : std::nullopt;
  }
  // A router drops a policy that no PCE has claimed, so even one that is to stay needs that.
  if (!path.report->delegated) {
    return Action::kClaim;
  }
  if (differs) {
    return Action::kUpdate;
  }
  const bool goes = (want == nullptr && !spared) || (path.truncated && !stated);
  return goes ? std::optional(Action::kRemove) : std::nullopt;
}

// Queues the path if it needs a message, and forgets it if it is nothing any more.
void Router::review(const std::string& name) {
  const auto found = paths_.find(name);
  if (found == paths_.end() || found->second.pending() || found->second.queued) {
    return;
  }
  Path& path = found->second;
  if (action_for(name, path)) {
    if (!path.refusal) {
      path.queued = true;
      queue_.push_back(name);
    }
    return;
  }
  path.refusal.reset();
  path.failures = 0;
  path.truncated = path.truncated && !(wanted(name) != nullptr && *wanted(name));
  if (!path.report) {
    paths_.erase(found);
  }
}

// Something else is wanted of the path, so its refusal no longer counts.
void Router::reconsider(const std::string& name) {
  Path& path = paths_[name];
  const std::optional<Labels>* want = wanted(name);
  path.wanted_lately = path.wanted_lately || (want != nullptr && *want && !(*want)->empty());
  path.refusal.reset();
  path.failures = 0;
  path.repeats = 0;
  if (path.pending() && sent_.at(path.srp).takes_down()) {
    sent_.erase(std::exchange(path.srp, 0));
  } else if (path.pending()) {
    sent_.at(path.srp).outdated = true;
  }
  review(name);
}

void Router::want(Wants wants) {
  const std::optional<Wants> before = std::exchange(wants_, std::move(wants));
  std::vector<std::string> changed;
  for (const auto& [name, labels] : wants_->paths) {
    if (!before || !before->paths.contains(name) || before->paths.at(name) != labels) {
      changed.push_back(name);
    }
  }
  const bool afresh = !before || before->spares != wants_->spares;
  for (const auto& [name, path] : paths_) {
    if (wanted(name) == nullptr && (afresh || before->paths.contains(name))) {
      changed.push_back(name);
    }
  }
  for (const std::string& name : changed) {
    reconsider(name);
  }
}

void Router::suspend() {
  // What is queued is looked at again before it is sent.
  wants_.reset();
}

void Router::forget_wants() {
  suspend();
  for (auto& [name, path] : paths_) {
    path.wanted_lately = false;
  }
}

Bytes Router::message_for(std::uint32_t srp, const Sent& sent) const {
  if (sent.action == Action::kCreate) {
    const PolicyKey key = key_in_name(sent.name).value();
    return create_message(srp, {sent.name, settings_.id, key.target, key.color,
                                settings_.color_form, settings_.pce, sent.labels});
  }
  const Report& report = *report_of(sent.name);
  if (sent.action == Action::kUpdate) {
    return update_message(srp, report, sent.labels);
  }
  return sent.action == Action::kRemove ? remove_message(srp, report) : claim_message(srp, report);
}

void Router::carry_out(const std::string& name, Clock::time_point now) {
  Path& path = paths_.at(name);
  const std::optional<Action> action = action_for(name, path);
  if (!action) {
    review(name);
    return;
  }
  path.repeats = now < path.last_sent + first_retry() ? path.repeats + 1 : 1;
  if (settings_.installs && path.repeats > kMostRepeats) {
    ++changes_;
    refuse(name, {Refusal::Kind::kError, "it keeps undoing the change"}, now);
    return;
  }
  Sent sent{.name = name, .action = *action, .time = now};
  const bool sets_labels = *action == Action::kCreate || *action == Action::kUpdate;
  sent.labels = sets_labels ? **wanted(name) : path.report->labels;
  sent.awaited = path.failures == 0 && !sent.takes_down();
  hooks_.on_action(*action, name, sent.labels);
  if (!settings_.installs) {
    return;
  }
  path.srp = last_srp_ = last_srp_ % kGreatestSrp + 1;
  path.last_sent = now;
  ++changes_;
  pacer_.count(now);
  hooks_.send(message_for(last_srp_, sent));
  if (sent.takes_down()) {
    // FRR drops the labels at once, and says so only when something else happens.
    path.report->labels.clear();
  }
  sent_.emplace(last_srp_, std::move(sent));
}

void Router::give_up_on_overdue(Clock::time_point now) {
  const Clock::duration patience = duration_of(settings_.pace.answer_seconds);
  while (!sent_.empty() && sent_.begin()->second.time + patience <= now) {
    const auto& [srp, sent] = *sent_.begin();
    if (sent.awaited) {
      ++silences_;
      last_silence_ = now;
    }
    const Report* report = report_of(sent.name);
    const bool as_sent = sent.takes_down() && (report == nullptr || report->labels.empty());
    conclude(srp, as_sent ? std::nullopt : std::optional(Refusal{Refusal::Kind::kNoAnswer}), now);
  }
}

void Router::send_due(Clock::time_point now) {
  if (!synced_) {
    return;
  }
  const std::size_t window =
      stalled(now) ? std::min(settings_.pace.window, kStalledWindow) : settings_.pace.window;
  while (!queue_.empty() && sent_.size() < window && pacer_.allows(now)) {
    const std::string name = std::move(queue_.front());
    queue_.pop_front();
    paths_.at(name).queued = false;
    carry_out(name, now);
  }
  // Second tries leave room for first ones.
  while (queue_.empty() && !retries_.empty() && retries_.begin()->first <= now &&
         2 * sent_.size() < window && pacer_.allows(now)) {
    const auto due = retries_.extract(retries_.begin());
    const auto found = paths_.find(due.mapped());
    if (found != paths_.end() && found->second.refusal && found->second.retry == due.key() &&
        !found->second.pending() && !found->second.queued) {
      carry_out(due.mapped(), now);
    }
  }
}

bool Router::try_send(Bytes message, Clock::time_point now) {
  if (!pacer_.allows(now)) {
    return false;
  }
  pacer_.count(now);
  hooks_.send(std::move(message));
  return true;
}

}  // namespace fluxo::connect::pcep
