#pragma once

#include <deque>
#include <functional>
#include <map>
#include <unordered_map>

#include "clients/connect/pcep/protocol/encode.h"
#include "clients/connect/pcep/protocol/pacer.h"
#include "clients/connect/pcep/protocol/policy_name.h"

namespace fluxo::connect::pcep {

// What the paths of one router are to be, by name.
struct Wants {
  // With no labels a path is taken down, and with none at all it stays as it is. A policy of the
  // connector's own that is not listed is removed.
  std::map<std::string, std::optional<Labels>> paths;
  // Whether to remove or take down only paths that have had labels wanted since forget_wants().
  bool spares = false;
};

// Why a router does not have what it was sent.
struct Refusal {
  enum class Kind : std::uint8_t { kError, kOtherLabels, kOtherPolicy, kNoAnswer };

  Kind kind{};
  // What went wrong, the labels, or the other policy's name.
  std::string detail;
};

enum class Action : std::uint8_t { kCreate, kUpdate, kRemove, kClaim };

// One router during one session: the paths that it reports, and the messages that make them what is
// wanted. It changes only the connector's own policies and the paths that are delegated. It has no
// socket and reads no clock.
class Router {
 public:
  struct Settings {
    RouterId id;
    RouterId pce;
    // If not, it sends nothing, and only tells what it would do.
    bool installs = false;
    ColorForm color_form = ColorForm::kCisco;
    Pace pace;
  };

  struct Hooks {
    std::function<void(Bytes)> send;
    std::function<void(Action, const std::string& name, const Labels&)> on_action;
    std::function<void(const std::string& name, const Refusal&)> on_refusal;
  };

  struct Path {
    // Absent while the router does not have it.
    std::optional<Report> report;
    // While it lasts. It is tried again later, or when something else is wanted.
    std::optional<Refusal> refusal;
    // Whether a message about it has had no answer yet.
    bool pending() const { return srp != 0; }

   private:
    friend class Router;
    std::uint32_t srp = 0;
    bool queued = false;
    bool wanted_lately = false;
    // Whether the router has cut its labels short, so that it leads to the wrong place.
    bool truncated = false;
    int failures = 0;
    Clock::time_point retry;
    // How many messages it has had in quick succession for what is wanted now.
    int repeats = 0;
    Clock::time_point last_sent;
  };

  Router(Settings settings, const Open& open, Hooks hooks);

  const Open& open() const { return open_; }
  // Whether it has listed all of its paths. Nothing is sent before then.
  bool synced() const { return synced_; }
  // 0 for no limit. It falls if the router cuts a list short.
  std::size_t max_labels() const { return open_.max_labels; }
  const std::map<std::string, Path>& paths() const { return paths_; }
  // How many of them it has.
  std::size_t reported() const { return names_.size(); }
  // Null if the router does not have it.
  const Report* report_of(const std::string& name) const;
  // How many of the connector's policies it leaves because of Wants::spares, or for lack of wants.
  std::size_t spared() const;
  // Whether it owes an answer that the next step should wait for.
  bool busy(Clock::time_point now) const;
  // Rises whenever a message is sent or ends its wait.
  std::uint64_t changes() const { return changes_; }
  // Whether it has a message to send or to wait for, now or later.
  bool active() const { return !queue_.empty() || !sent_.empty() || !retries_.empty(); }

  struct News {
    // Under which the path is kept.
    std::string name;
    // Whether the path is new, and whether anything differs that bears on what is wanted of it.
    bool first = false;
    bool matters = false;
  };
  News receive(Report report, Clock::time_point now);
  void receive(const Error& error, Clock::time_point now);

  void want(Wants wants);
  // After either, until the next want(), it only claims the policies that have lost their PCE.
  void suspend();
  void forget_wants();
  void give_up_on_overdue(Clock::time_point now);
  // As many messages as its pace allows.
  void send_due(Clock::time_point now);
  // Sends the message if its pace allows.
  bool try_send(Bytes message, Clock::time_point now);

 private:
  struct Sent {
    std::string name;
    Action action{};
    Labels labels;
    Clock::time_point time;
    // Whether the next step waits for its answer.
    bool awaited = true;
    // Whether something else has been wanted since.
    bool outdated = false;

    bool takes_down() const { return action == Action::kUpdate && labels.empty(); }
  };

  std::string name_for(const Report& report) const;
  const std::optional<Labels>* wanted(const std::string& name) const;
  std::optional<Action> action_for(const std::string& name, const Path& path) const;
  void review(const std::string& name);
  void reconsider(const std::string& name);
  void carry_out(const std::string& name, Clock::time_point now);
  Bytes message_for(std::uint32_t srp, const Sent& sent) const;
  void take_as_answer(const std::string& name, const Report& report, Clock::time_point now);
  std::optional<Refusal> judge(const Sent& sent, const std::string& name, const Report& report);
  void conclude(std::uint32_t srp, std::optional<Refusal> refusal, Clock::time_point now);
  void refuse(const std::string& name, Refusal refusal, Clock::time_point now);
  Clock::duration first_retry() const;
  bool stalled(Clock::time_point now) const;

  Settings settings_;
  Open open_;
  Hooks hooks_;
  Pacer pacer_;
  bool synced_;
  std::optional<Wants> wants_;
  std::map<std::string, Path> paths_;
  std::unordered_map<std::uint32_t, std::string> names_;
  // The paths that may need a message, those that wait for an answer, and those to try again.
  std::deque<std::string> queue_;
  std::map<std::uint32_t, Sent> sent_;
  std::multimap<Clock::time_point, std::string> retries_;
  std::uint32_t last_srp_ = 0;
  std::uint64_t changes_ = 0;
  // Awaited messages that have had no answer in time, since the router last said anything.
  int silences_ = 0;
  Clock::time_point last_silence_;
};

}  // namespace fluxo::connect::pcep
