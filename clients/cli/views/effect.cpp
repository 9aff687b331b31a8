#include "clients/cli/views/effect.h"

#include <fmt/format.h>

#include "clients/cli/views/output.h"
#include "clients/cli/views/wording.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

std::string_view noun_of(v1::ElementKind kind) {
  switch (kind) {
    case v1::ELEMENT_KIND_NODE:
      return "node";
    case v1::ELEMENT_KIND_ARC:
      return "arc";
    case v1::ELEMENT_KIND_DEMAND:
      return "demand";
    case v1::ELEMENT_KIND_LINK:
      return "link";
    case v1::ELEMENT_KIND_POLICY:
      return "policy";
    default:
      return "network";
  }
}

std::string field_text(v1::EditAction action, const v1::FieldEdit& field) {
  const auto value = [](const std::string& text) { return text.empty() ? "none" : text; };
  if (action == v1::EDIT_ACTION_CHANGED) {
    return fmt::format("{} {} -> {}", field.field(), value(field.old_value()),
                       value(field.new_value()));
  }
  return fmt::format("{} {}{}", field.field(), field.old_value(), field.new_value());
}

std::string outage_name(const v1::Outage& outage) {
  return fmt::format("{} {}", noun_of(outage.kind()), quote(outage.name()));
}

std::string_view outage_states(const v1::Outage& outage) {
  if (outage.down() && outage.drained()) {
    return "down and drained";
  }
  return outage.down() ? "down" : "drained";
}

}  // namespace

std::string edit_line(const v1::Edit& edit) {
  std::string line = edit.action() == v1::EDIT_ACTION_ADDED ? "added" : "changed";
  if (edit.action() == v1::EDIT_ACTION_REMOVED) {
    line = "removed";
  }
  line += fmt::format(" {}{}{}", noun_of(edit.kind()), edit.id().empty() ? "" : " ", edit.id());
  const char* separator = ": ";
  for (const v1::FieldEdit& field : edit.fields()) {
    line += std::exchange(separator, ", ") + field_text(edit.action(), field);
  }
  return line;
}

std::vector<std::string> count_lines(const v1::Effect& effect) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view kind, const v1::EditCounts& counts) {
    if (counts.ByteSizeLong() > 0) {
      lines.push_back(fmt::format("{}: {} added, {} changed, {} removed", kind,
                                  number(counts.added()), number(counts.changed()),
                                  number(counts.removed())));
    }
  };
  add("nodes", effect.nodes());
  add("arcs", effect.arcs());
  add("demands", effect.demands());
  return lines;
}

void warn_of_unknown_tag(const std::string& tag) {
  warn(fmt::format(
      "no arc has the tag {}: avoiding it does nothing, and requiring it leaves no path",
      quote(tag)));
}

std::string effect_text(const v1::Effect& effect, Telling telling) {
  if (effect.edit_count() == 0) {
    return "nothing differs\n";
  }
  const std::size_t unlisted = effect.edit_count() - static_cast<std::size_t>(effect.edits_size());
  std::string text;
  // The first few of many say little, unless they were asked for.
  if (unlisted == 0 || effect.dry_run()) {
    for (const v1::Edit& edit : effect.edits()) {
      text += printable(edit_line(edit)) + "\n";
    }
    text += unlisted > 0 ? fmt::format("and {}\n", counted(unlisted, "more edit")) : "";
  } else if (!effect.edits().empty() && effect.edits(0).kind() == v1::ELEMENT_KIND_POLICY) {
    text += printable(edit_line(effect.edits(0))) + "\n";
  }
  if (telling == Telling::kAll || unlisted > 0) {
    for (const std::string& line : count_lines(effect)) {
      text += line + "\n";
    }
  }
  return text;
}

void tell_outages(const v1::Effect& effect) {
  for (const v1::Outage& outage : effect.returned()) {
    warn(fmt::format(fmt::runtime(effect.dry_run() ? "{} is {}, and would be put back in service"
                                                   : "{} was {}, and is put back in service"),
                     outage_name(outage), outage_states(outage)));
  }
  for (const v1::Outage& outage : effect.kept()) {
    note(fmt::format("{} stays {}", outage_name(outage), outage_states(outage)));
  }
  if (effect.outages_omitted() > 0) {
    warn(fmt::format("the same goes for {}", counted(effect.outages_omitted(), "more element")));
  }
  if (!effect.returned().empty()) {
    note("--keep-states keeps out of service what is down or drained");
  }
}

}  // namespace fluxo::cli
