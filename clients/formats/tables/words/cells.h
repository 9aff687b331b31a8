#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace fluxo::formats {

// What people write in a cell that has no value: TBD, n/a, none, a dash and their like.
bool is_placeholder(std::string_view text);
// The same where a number belongs, and so also NA and NaN, which could be names elsewhere.
bool is_no_number(std::string_view text);

// 1200 for $1200.
std::string_view without_currency(std::string_view text);

// With either decimal mark, and with or without a unit.
bool is_number(std::string_view text);

// Whether it labels a sum or an average: "Total", "Grand total", "OSL total".
bool is_total(std::string_view text);

// A line such as ---- or |:--|:--|, which only draws the table.
bool is_rule(std::string_view text);

// Those between commas, semicolons or bars, without placeholders. If they are `numbered`, spaces
// also divide a list of numbers.
std::vector<std::string_view> names_in(std::string_view text, bool numbered);

std::optional<bool> truth_in(std::string_view text);
// An x or a check mark.
bool is_tick(std::string_view text);

enum class Status : std::uint8_t { kUp, kDrained, kDown };
// Whatever is not in service, yet or any more, is down. None if the words do not tell.
std::optional<Status> status_in(std::string_view text);

// For "both", "yes", "one-way" and their like.
std::optional<bool> is_two_way(std::string_view text);

}  // namespace fluxo::formats
