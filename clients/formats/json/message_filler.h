#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include <google/protobuf/message.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

// Fills a message from a JSON parser's events. Each throws an InputError if the message has no
// place for it, so the depth of nesting is that of the message's type.
class MessageFiller {
 public:
  // Borrows the message.
  explicit MessageFiller(google::protobuf::Message& root) : root_(&root) {}

  void null() const;
  void boolean(bool value);
  void number(double value);
  void string(std::string_view value);
  void start_object();
  void key(std::string_view name);
  void end_object();
  void start_array();
  void end_array() { frames_.back().inside = false; }

  // What it has converted from a unit, as in "4G".
  const std::set<Measure>& converted() const { return converted_; }
  // The fields that the root object had, once that has ended, as their bits.
  std::uint64_t given_at_top() const { return given_at_top_; }
  static std::uint64_t bit_of(const google::protobuf::FieldDescriptor& field) {
    return std::uint64_t{1} << static_cast<unsigned>(field.index());
  }
  // The element being read, such as `arcs[3] ("a4"): `.
  std::string place() const;

 private:
  using Message = google::protobuf::Message;
  using Reflection = google::protobuf::Reflection;
  using Field = google::protobuf::FieldDescriptor;

  // What a descriptor says of a field, which takes long to ask it for each value.
  struct Known {
    const Field* field = nullptr;
    Field::CppType type{};
    bool repeated = false;
    bool map = false;
    bool in_oneof = false;
    std::uint64_t bit = 0;
    std::string_view name;
  };

  // One message type.
  struct Type {
    const Reflection* reflection = nullptr;
    std::vector<Known> fields;
    // The types of its fields that hold messages, once one has been met.
    std::vector<Type> inner;
  };

  struct Frame {
    Message* message = nullptr;
    Type* type = nullptr;
    // The field whose key came last, and whether its list or map is open.
    const Known* field = nullptr;
    bool inside = false;
    std::uint64_t given = 0;
  };

  // Where a single value goes.
  struct Slot {
    Message* message = nullptr;
    const Reflection* reflection = nullptr;
    Known known;
  };

  static Known known_of(const Field& field);
  static const Known& field_named(const Frame& frame, std::string_view name);
  template <class Setter, class Value>
  static void put(const Slot& slot, Setter add, Setter set, Value value);

  void enter(Message& message, Type& type);
  void start_map_entry(const Frame& frame, std::string_view key);
  // It has no message where a list, a map or the root object has to start.
  Slot target() const;
  Slot slot(Field::CppType type, std::string_view found) const;
  [[noreturn]] void refuse(std::string_view found) const;

  Message* root_;
  Type root_type_;
  std::set<Measure> converted_;
  std::vector<Frame> frames_;
  std::uint64_t given_at_top_ = 0;
  Message* map_entry_ = nullptr;
  std::unordered_set<std::string> map_keys_;
};

}  // namespace fluxo::formats
