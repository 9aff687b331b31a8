#pragma once

#include <memory>
#include <string>

#include <grpcpp/channel.h>

#include "clients/api/settings.h"

namespace fluxo::api {

// Both throw an InputError for settings that cannot work, or that would send a token in the clear.

std::shared_ptr<grpc::Channel> open_channel(const Settings& settings, const std::string& address);
// The value of the authorization header. Empty if there is no token.
std::string authorization_for(const Settings& settings, const std::string& address);

}  // namespace fluxo::api
