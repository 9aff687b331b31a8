#pragma once

#include <google/protobuf/message.h>

#include "fluxo/v1/effect.pb.h"

namespace fluxo {

// Adds the fields, other than `id`, in which two messages of one type differ.
void add_field_edits(const google::protobuf::Message& before,
                     const google::protobuf::Message& after, v1::Edit& edit);

// Cuts the values short, and makes them printable.
void add_field_edit(const std::string& field, std::string_view before, std::string_view after,
                    v1::Edit& edit);

}  // namespace fluxo
