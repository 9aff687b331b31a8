#include "clients/formats/json/message_filler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "clients/formats/json/json_reader.h"

namespace fluxo::formats {
namespace {

using google::protobuf::FieldDescriptor;

std::string_view expected_for(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return "an object";
    case FieldDescriptor::CPPTYPE_STRING:
      return "a string in double quotes";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_INT32:
      return "a whole number";
    case FieldDescriptor::CPPTYPE_UINT32:
    case FieldDescriptor::CPPTYPE_UINT64:
      return "a whole number, 0 or more";
    case FieldDescriptor::CPPTYPE_ENUM:
      return "a name in double quotes";
    default:
      return "a number";
  }
}

bool is_number(FieldDescriptor::CppType type) {
  constexpr std::array kNumbers{FieldDescriptor::CPPTYPE_DOUBLE, FieldDescriptor::CPPTYPE_INT32,
                                FieldDescriptor::CPPTYPE_UINT32, FieldDescriptor::CPPTYPE_UINT64};
  return std::ranges::count(kNumbers, type) > 0;
}

Measure measure_of(const FieldDescriptor& field) {
  if (field.name() == "capacity" || field.name() == "volume") {
    return Measure::kRate;
  }
  return field.name().ends_with("delay_ms") ? Measure::kDelay : Measure::kPlain;
}

template <class Integer>
bool is_exactly(double value) {
  return value == std::trunc(value) &&
         value >= static_cast<double>(std::numeric_limits<Integer>::min()) &&
         value < static_cast<double>(std::numeric_limits<Integer>::max()) + 1;
}

}  // namespace

MessageFiller::Known MessageFiller::known_of(const Field& field) {
  return {&field,
          field.cpp_type(),
          field.is_repeated(),
          field.is_map(),
          field.real_containing_oneof() != nullptr,
          bit_of(field),
          field.name()};
}

template <class Setter, class Value>
void MessageFiller::put(const Slot& slot, Setter add, Setter set, Value value) {
  (slot.reflection->*(slot.known.repeated ? add : set))(slot.message, slot.known.field,
                                                        std::move(value));
}

void MessageFiller::null() const {
  if (frames_.empty() || frames_.back().inside) {
    refuse("null");
  }
}

void MessageFiller::boolean(bool value) {
  put(slot(Field::CPPTYPE_BOOL, value ? "true" : "false"), &Reflection::AddBool,
      &Reflection::SetBool, value);
}

void MessageFiller::number(double value) {
  const Slot slot = target();
  const Field::CppType type = slot.known.type;
  if (type == Field::CPPTYPE_DOUBLE) {
    put(slot, &Reflection::AddDouble, &Reflection::SetDouble, value);
  } else if (type == Field::CPPTYPE_INT32 && is_exactly<std::int32_t>(value)) {
    put(slot, &Reflection::AddInt32, &Reflection::SetInt32, static_cast<std::int32_t>(value));
  } else if (type == Field::CPPTYPE_UINT32 && is_exactly<std::uint32_t>(value)) {
    put(slot, &Reflection::AddUInt32, &Reflection::SetUInt32, static_cast<std::uint32_t>(value));
  } else if (type == Field::CPPTYPE_UINT64 && is_exactly<std::uint64_t>(value)) {
    put(slot, &Reflection::AddUInt64, &Reflection::SetUInt64, static_cast<std::uint64_t>(value));
  } else {
    refuse(fmt::format("{}", value));
  }
}

void MessageFiller::string(std::string_view value) {
  const Slot wanted = target();
  if (wanted.known.type == Field::CPPTYPE_STRING) {
    put(wanted, &Reflection::AddString, &Reflection::SetString, std::string(value));
  } else if (wanted.known.type == Field::CPPTYPE_ENUM) {
    put(wanted, &Reflection::AddEnumValue, &Reflection::SetEnumValue,
        enum_value(*wanted.known.field, std::string(value)));
  } else if (is_number(wanted.known.type)) {
    // Protobuf's JSON allows "1.5", and Fluxo's also "4G".
    const Measure measure = measure_of(*wanted.known.field);
    if (const auto amount = amount_in(value, measure, DecimalMark::kPoint);
        amount && amount->unit) {
      converted_.insert(measure);
    }
    number(parse_unchecked(wanted.known.field->name(), value, measure));
  } else {
    refuse("a string");
  }
}

void MessageFiller::enter(Message& message, Type& type) {
  if (type.reflection == nullptr) {
    type.reflection = message.GetReflection();
    const google::protobuf::Descriptor& descriptor = *message.GetDescriptor();
    for (int i = 0; i < descriptor.field_count(); ++i) {
      type.fields.push_back(known_of(*descriptor.field(i)));
    }
    type.inner.resize(type.fields.size());
  }
  frames_.push_back({&message, &type});
}

void MessageFiller::start_object() {
  if (frames_.empty()) {
    enter(*root_, root_type_);
  } else if (Frame& frame = frames_.back(); frame.field->map && !frame.inside) {
    frame.inside = true;
    if (!map_keys_.empty()) {
      map_keys_ = {};
    }
  } else {
    const auto [message, reflection, known] = slot(Field::CPPTYPE_MESSAGE, "an object");
    enter(known.repeated ? *reflection->AddMessage(message, known.field)
                         : *reflection->MutableMessage(message, known.field),
          frame.type->inner[static_cast<std::size_t>(frame.field - frame.type->fields.data())]);
  }
}

const MessageFiller::Known& MessageFiller::field_named(const Frame& frame, std::string_view name) {
  const std::span<const Known> fields = frame.type->fields;
  // Fields most often come in their order.
  const auto likely = frame.field != nullptr ? frame.field - fields.data() + 1 : 0;
  for (const Known& known : fields.subspan(static_cast<std::size_t>(likely))) {
    if (known.name == name) {
      return known;
    }
  }
  for (const Known& known : fields) {
    if (known.name == name || known.field->json_name() == name) {
      return known;
    }
  }
  Suggestion suggestion(name);
  for (const Known& known : fields) {
    suggestion.consider(known.field->name());
  }
  throw InputError(fmt::format("unknown field {}{}", quote(name), suggestion.hint()));
}

void MessageFiller::key(std::string_view name) {
  Frame& frame = frames_.back();
  if (frame.inside) {
    start_map_entry(frame, name);
    return;
  }
  frame.field = &field_named(frame, name);
  if ((frame.given & frame.field->bit) != 0) {
    throw InputError(fmt::format("field {} is given twice", quote(name)));
  }
  if (frame.field->in_oneof) {
    if (const Field* other = frame.type->reflection->GetOneofFieldDescriptor(
            *frame.message, frame.field->field->real_containing_oneof())) {
      throw InputError(
          fmt::format("{} and {} cannot be in one object", other->name(), quote(name)));
    }
  }
  frame.given |= frame.field->bit;
}

void MessageFiller::start_map_entry(const Frame& frame, std::string_view key) {
  if (!map_keys_.emplace(key).second) {
    throw InputError(fmt::format("{} has {} twice", frame.field->field->name(), quote(key)));
  }
  map_entry_ = frame.type->reflection->AddMessage(frame.message, frame.field->field);
  map_entry_->GetReflection()->SetString(map_entry_, map_entry_->GetDescriptor()->map_key(),
                                         std::string(key));
}

void MessageFiller::end_object() {
  if (!std::exchange(frames_.back().inside, false)) {
    given_at_top_ = frames_.back().given;
    frames_.pop_back();
  }
}

void MessageFiller::start_array() {
  if (frames_.empty() || frames_.back().inside || !frames_.back().field->repeated ||
      frames_.back().field->map) {
    refuse("a list");
  }
  frames_.back().inside = true;
}

std::string MessageFiller::place() const {
  std::string place;
  for (std::size_t depth = 1; depth < frames_.size(); ++depth) {
    const Frame& parent = frames_[depth - 1];
    const Field* field = parent.field->field;
    const Message& message = *frames_[depth].message;
    place += field->name();
    if (field->is_repeated()) {
      place += fmt::format("[{}]", parent.type->reflection->FieldSize(*parent.message, field) - 1);
    }
    const Field* id = message.GetDescriptor()->FindFieldByName("id");
    if (id != nullptr && message.GetReflection()->HasField(message, id)) {
      place += fmt::format(" ({})", quote(message.GetReflection()->GetString(message, id)));
    }
    place += ": ";
  }
  return place;
}

MessageFiller::Slot MessageFiller::target() const {
  if (frames_.empty() || (frames_.back().field->repeated && !frames_.back().inside)) {
    return {};
  }
  const Frame& frame = frames_.back();
  if (frame.field->map) {
    return {map_entry_, map_entry_->GetReflection(),
            known_of(*map_entry_->GetDescriptor()->map_value())};
  }
  return {frame.message, frame.type->reflection, *frame.field};
}

MessageFiller::Slot MessageFiller::slot(Field::CppType type, std::string_view found) const {
  const Slot slot = target();
  if (slot.known.type != type) {
    refuse(found);
  }
  return slot;
}

void MessageFiller::refuse(std::string_view found) const {
  if (frames_.empty()) {
    throw InputError(fmt::format("the file must hold an object, not {}", found));
  }
  const Frame& frame = frames_.back();
  const Field* wanted = target().known.field;
  const std::string_view container = frame.field->map ? "an object" : "a list";
  throw InputError(fmt::format("{}{} must be {}, not {}", frame.inside ? "each of " : "",
                               frame.field->field->name(),
                               wanted != nullptr ? expected_for(*wanted) : container, found));
}

}  // namespace fluxo::formats
