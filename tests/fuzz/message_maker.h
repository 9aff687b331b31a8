#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <string>

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>

namespace fluxo::fuzz {

// Fills any message from a fuzzer's bytes. Names and numbers come mostly from short lists, so that
// requests meet each other's elements, and the limits.
class MessageMaker {
 public:
  explicit MessageMaker(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  bool empty() const { return bytes_.empty(); }

  // 0 once the bytes have run out.
  std::uint8_t byte() {
    const std::uint8_t value = empty() ? 0 : bytes_.front();
    bytes_ = bytes_.subspan(empty() ? 0 : 1);
    return value;
  }

  // Each byte names a field to set or add to, until one names none.
  void fill(google::protobuf::Message& message) {
    const google::protobuf::Descriptor& type = *message.GetDescriptor();
    for (int choice = 0; (choice = byte() % (type.field_count() + 1)) > 0;) {
      set(message, *type.field(choice - 1));
    }
  }

 private:
  using Field = google::protobuf::FieldDescriptor;
  using Reflection = google::protobuf::Reflection;

  template <class Value>
  Value raw() {
    std::array<std::uint8_t, sizeof(Value)> bits{};
    std::ranges::generate(bits, [&] { return byte(); });
    return std::bit_cast<Value>(bits);
  }

  template <class Value>
  Value integer() {
    const std::uint8_t choice = byte();
    return choice < 200   ? static_cast<Value>(choice % 6)
           : choice < 230 ? std::numeric_limits<Value>::max()
                          : raw<Value>();
  }

  double number() {
    using Limits = std::numeric_limits<double>;
    constexpr std::array kNumbers{1.0,
                                  0.0,
                                  0.5,
                                  3.0,
                                  7.0,
                                  10.0,
                                  25.0,
                                  1e-30,
                                  1e30,
                                  1e-9,
                                  1e9,
                                  -1.0,
                                  -0.0,
                                  Limits::max(),
                                  Limits::infinity(),
                                  Limits::quiet_NaN()};
    const std::uint8_t choice = byte();
    return choice < 240 ? kNumbers[choice % kNumbers.size()] : raw<double>();
  }

  std::string text() {
    constexpr std::array kNames{"A",  "B",  "C",  "D",  "E",  "AB", "BD", "AC",       "CD",
                                "BC", "DA", "d1", "d2", "d3", "x",  "",   "\x1b\n\"é"};
    const std::uint8_t choice = byte();
    return choice < 250 ? kNames[choice % kNames.size()] : std::string(choice + 772U, 'n');
  }

  void set(google::protobuf::Message& message, const Field& field) {
    const Reflection& reflection = *message.GetReflection();
    const auto put = [&](auto add, auto assign, auto value) {
      (reflection.*(field.is_repeated() ? add : assign))(&message, &field, std::move(value));
    };
    switch (field.cpp_type()) {
      case Field::CPPTYPE_INT32:
        return put(&Reflection::AddInt32, &Reflection::SetInt32, integer<std::int32_t>());
      case Field::CPPTYPE_UINT32:
        return put(&Reflection::AddUInt32, &Reflection::SetUInt32, integer<std::uint32_t>());
      case Field::CPPTYPE_UINT64:
        return put(&Reflection::AddUInt64, &Reflection::SetUInt64, integer<std::uint64_t>());
      case Field::CPPTYPE_DOUBLE:
        return put(&Reflection::AddDouble, &Reflection::SetDouble, number());
      case Field::CPPTYPE_BOOL:
        return put(&Reflection::AddBool, &Reflection::SetBool, byte() % 2 == 1);
      case Field::CPPTYPE_ENUM:
        return put(&Reflection::AddEnumValue, &Reflection::SetEnumValue, integer<int>());
      case Field::CPPTYPE_STRING:
        return put(&Reflection::AddString, &Reflection::SetString, text());
      case Field::CPPTYPE_MESSAGE:
        return fill(field.is_repeated() ? *reflection.AddMessage(&message, &field)
                                        : *reflection.MutableMessage(&message, &field));
      default:
        throw std::logic_error(field.full_name() + " has a type that MessageMaker must learn");
    }
  }

  std::span<const std::uint8_t> bytes_;
};

}  // namespace fluxo::fuzz
