#include "clients/cli/views/installations.h"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>

#include "clients/cli/views/wording.h"
#include "proto/wire/install_words.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

std::string state_counts(const v1::InstallationSummary& summary) {
  std::vector<std::string> counts;
  for (const auto& [state, name] : std::views::reverse(wire::kInstallStates)) {
    if (const std::uint32_t demands = wire::demands_in(state, summary); demands > 0) {
      counts.push_back(fmt::format("{} {}", number(demands), name));
    }
  }
  const bool unknown = std::ranges::any_of(summary.connectors(), wire::is_silent);
  return fmt::format(
      "{}{}",
      counts.empty() ? "no demand needs a policy" : fmt::format("{}", fmt::join(counts, ", ")),
      unknown ? "; a silent connector's routers may still have others" : "");
}

std::string connector_text(const v1::Connector& connector) {
  const std::string name = quote(connector.name());
  if (wire::is_silent(connector)) {
    return fmt::format("{}: silent for {:.0f} s", name, connector.silent_seconds());
  }
  std::string text = fmt::format("{}: {}", name, counted(connector.sessions(), "session"));
  if (!connector.installs()) {
    text += "; installs nothing";
  }
  if (const std::uint32_t kept = connector.kept_policies(); kept > 0) {
    text += fmt::format("; keeps {} {} since the daemon is or was empty", number(kept),
                        kept == 1 ? "policy" : "policies");
  }
  return text;
}

std::string labels_text(const google::protobuf::RepeatedField<std::uint32_t>& labels) {
  return fmt::format("{}", fmt::join(labels, " "));
}

// Empty unless the router has reported labels, and they are not the route's.
std::string other_labels(const v1::Installation& installation) {
  return std::ranges::equal(installation.labels(), installation.reported_labels())
             ? ""
             : labels_text(installation.reported_labels());
}

std::string install_state_text(const v1::Installation& installation) {
  const std::string state = wire::state_name(installation.state());
  if (const std::string cause = wire::cause_text(installation); !cause.empty()) {
    return state + ": " + cause;
  }
  switch (installation.state()) {
    case v1::INSTALL_STATE_PLANNED:
      return state + ": the router has not been sent it yet";
    case v1::INSTALL_STATE_PENDING:
      return state + ": sent, and the router has yet to report it";
    case v1::INSTALL_STATE_ACCEPTED:
      return state + ": the router has it, but does not report it as up";
    default:
      return wire::state_name(installation.state());
  }
}

}  // namespace

void sort_by_trouble(v1::GetInstallationsResponse& response) {
  const auto place = [](const v1::Installation* one) {
    return std::pair(wire::trouble_rank(one->state(), one->cause()),
                     std::string_view(one->demand()));
  };
  auto& all = *response.mutable_installations();
  std::sort(all.pointer_begin(), all.pointer_end(),
            [&](const auto* a, const auto* b) { return place(a) < place(b); });
}

void add_installation_summary(const v1::InstallationSummary& summary, TextTable& table) {
  table.row({"installed", state_counts(summary)});
  for (const v1::InstallCauseCount& entry : summary.causes()) {
    table.row({"", counted(entry.demands(), "demand") + ": " + wire::cause_text(entry.cause())});
  }
  for (const v1::Connector& connector : summary.connectors()) {
    table.row({"connector", connector_text(connector)});
  }
}

void add_installation(const v1::Installation& installation, TextTable& table) {
  table.row({"installed", install_state_text(installation)});
  std::vector<std::string> facts;
  const auto add = [&](bool known, const std::string& fact) {
    if (known) {
      facts.push_back(fact);
    }
  };
  add(!installation.policy().empty(), "policy " + quote(installation.policy()));
  add(installation.color() != 0, fmt::format("colour {}", installation.color()));
  add(!installation.labels().empty(), "labels " + labels_text(installation.labels()));
  add(!installation.connector().empty(), "connector " + quote(installation.connector()));
  if (!facts.empty()) {
    table.row({"", fmt::format("{}", fmt::join(facts, ", "))});
  }
  if (const std::string labels = other_labels(installation); !labels.empty()) {
    table.row({"", "the router reports the labels " + labels});
  }
}

std::string installations_table(const v1::GetInstallationsResponse& response) {
  if (!response.has_summary()) {
    return "No connector has reported to this daemon.\n";
  }
  TextTable summary("ll");
  add_installation_summary(response.summary(), summary);
  if (response.installations().empty()) {
    return summary.text();
  }
  TextTable table("lllrll");
  table.row({"DEMAND", "STATE", "POLICY", "COLOUR", "LABELS", "CAUSE"});
  for (const v1::Installation& one : response.installations()) {
    const std::string reported = other_labels(one);
    table.row({one.demand(), wire::state_name(one.state()), one.policy(),
               one.color() != 0 ? std::to_string(one.color()) : "",
               labels_text(one.labels()) + (reported.empty() ? "" : " (router: " + reported + ")"),
               wire::cause_text(one)});
  }
  return table.text() + "\n" + summary.text();
}

}  // namespace fluxo::cli
