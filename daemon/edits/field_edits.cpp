#include "daemon/edits/field_edits.h"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>
#include <google/protobuf/descriptor.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

// PROTECTION_RISK_GROUP is risk-group.
std::string short_name(const google::protobuf::EnumValueDescriptor& value) {
  std::string name = value.name().substr(value.type()->value(0)->name().rfind('_') + 1);
  for (char& c : name) {
    c = c == '_' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  }
  return name;
}

std::string item_text(const Message& message, const FieldDescriptor* field, int i) {
  const Reflection& reflection = *message.GetReflection();
  if (field->is_map()) {
    const Message& entry = reflection.GetRepeatedMessage(message, field, i);
    const google::protobuf::Descriptor& type = *entry.GetDescriptor();
    return fmt::format("{}={}", entry.GetReflection()->GetString(entry, type.map_key()),
                       entry.GetReflection()->GetDouble(entry, type.map_value()));
  }
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return fmt::to_string(reflection.GetRepeatedDouble(message, field, i));
    case FieldDescriptor::CPPTYPE_ENUM:
      return short_name(*reflection.GetRepeatedEnum(message, field, i));
    default:
      return reflection.GetRepeatedString(message, field, i);
  }
}

// Of a list of names, numbers or choices, or a map from names to numbers.
std::string list_text(const Message& message, const FieldDescriptor* field) {
  std::vector<std::string> items(
      static_cast<std::size_t>(message.GetReflection()->FieldSize(message, field)));
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = item_text(message, field, static_cast<int>(i));
  }
  if (field->is_map()) {
    std::ranges::sort(items);
  }
  return fmt::format("{}", fmt::join(items, ","));
}

std::string value_text(const Message& message, const FieldDescriptor* field);

std::string message_text(const Message& message) {
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  std::string text;
  for (int i = 0; i < type.field_count(); ++i) {
    text += fmt::format("{}{} {}", i > 0 ? "; " : "", type.field(i)->name(),
                        value_text(message, type.field(i)));
  }
  return "{" + text + "}";
}

std::string value_text(const Message& message, const FieldDescriptor* field) {
  const Reflection& reflection = *message.GetReflection();
  if (field->is_repeated()) {
    return list_text(message, field);
  }
  if (field->has_presence() && !reflection.HasField(message, field)) {
    return "";
  }
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return fmt::to_string(reflection.GetDouble(message, field));
    case FieldDescriptor::CPPTYPE_INT32:
      return fmt::to_string(reflection.GetInt32(message, field));
    case FieldDescriptor::CPPTYPE_UINT32:
      return fmt::to_string(reflection.GetUInt32(message, field));
    case FieldDescriptor::CPPTYPE_UINT64:
      return fmt::to_string(reflection.GetUInt64(message, field));
    case FieldDescriptor::CPPTYPE_BOOL:
      return fmt::to_string(reflection.GetBool(message, field));
    case FieldDescriptor::CPPTYPE_ENUM:
      return short_name(*reflection.GetEnum(message, field));
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return message_text(reflection.GetMessage(message, field));
    default:
      return reflection.GetString(message, field);
  }
}

}  // namespace

void add_field_edit(const std::string& field, std::string_view before, std::string_view after,
                    v1::Edit& edit) {
  constexpr std::size_t kLongestValue = 200;
  const auto brief = [](std::string_view text) {
    return printable(text.substr(0, kLongestValue)) + (text.size() > kLongestValue ? "..." : "");
  };
  v1::FieldEdit& added = *edit.add_fields();
  added.set_field(field);
  if (edit.action() != v1::EDIT_ACTION_ADDED) {
    added.set_old_value(brief(before));
  }
  if (edit.action() != v1::EDIT_ACTION_REMOVED) {
    added.set_new_value(brief(after));
  }
}

void add_field_edits(const Message& before, const Message& after, v1::Edit& edit) {
  const google::protobuf::Descriptor& type = *after.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    const std::string old = value_text(before, field);
    if (const std::string text = value_text(after, field); text != old && field->name() != "id") {
      add_field_edit(field->name(), old, text, edit);
    }
  }
}

}  // namespace fluxo
