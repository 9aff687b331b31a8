#include <algorithm>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "clients/connect/bgp_ls/speaker.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

namespace ip = boost::asio::ip;

struct BgpFlags {
  std::vector<std::string> peers;
  std::uint32_t as = 0;
  std::uint32_t peer_as = 0;
  std::string router_id;
  std::string source;
  std::string md5_key_file;
  // A third of BGP's usual, since a frozen peer's links count until it has passed.
  std::uint16_t hold_time = 30;
  double quiet_time = 10;
  // RFC 4271's wait between attempts to connect, after which a reflector has its sources back.
  double restart_time = 120;
  // Several times what an IGP of 5,000 routers has.
  std::uint32_t max_routes = 500'000;
  TopologySettings topology;
};

ip::address address_in(std::string_view flag, const std::string& text) {
  boost::system::error_code error;
  const ip::address address = ip::make_address(text, error);
  if (error) {
    throw InputError(fmt::format("{}: {} is not an IP address", flag, quote(text)));
  }
  return plain_address(address);
}

bgp::Clock::duration duration_in(std::string_view flag, double seconds) {
  constexpr double kDay = 86400;
  if (!(seconds > 0 && seconds <= kDay)) {
    throw InputError(fmt::format("{} must be above 0 and at most {} seconds", flag, kDay));
  }
  return std::chrono::duration_cast<bgp::Clock::duration>(std::chrono::duration<double>(seconds));
}

bgp::SessionSettings session_settings(const BgpFlags& flags) {
  if (flags.as == 0) {
    throw InputError("--as is required: this connector's AS number, from 1 to 4294967295");
  }
  if (flags.hold_time < bgp::kShortestHoldTime) {
    throw InputError(fmt::format("--hold-time must be at least {}", bgp::kShortestHoldTime));
  }
  bgp::SessionSettings settings{.own = {.as = flags.as, .hold_time = flags.hold_time},
                                .peer_as = flags.peer_as == 0 ? flags.as : flags.peer_as};
  if (!flags.router_id.empty()) {
    const ip::address id = address_in("--router-id", flags.router_id);
    if (!id.is_v4() || id.is_unspecified()) {
      throw InputError("--router-id must be an IPv4 address other than 0.0.0.0");
    }
    settings.own.identifier = id.to_v4().to_uint();
  }
  if (!flags.source.empty()) {
    settings.source = address_in("--source", flags.source);
  }
  if (!flags.md5_key_file.empty()) {
    settings.md5_key = read_md5_key(flags.md5_key_file);
  }
  return settings;
}

std::vector<Tcp::endpoint> peers_in(const BgpFlags& flags, const bgp::SessionSettings& session) {
  if (flags.peers.empty()) {
    throw InputError("--peer is required: a router or route reflector, such as 192.0.2.1:179");
  }
  std::vector<Tcp::endpoint> peers;
  for (const std::string& text : flags.peers) {
    Tcp::endpoint peer = endpoint_in("--peer", text);
    peer.address(plain_address(peer.address()));
    const auto refuse_if = [&](bool wrong, std::string_view cause) {
      if (wrong) {
        throw InputError(fmt::format("--peer: {} {}", quote(text), cause));
      }
    };
    refuse_if(peer.port() == 0, "has no port; BGP's is 179");
    refuse_if(std::ranges::count(peers, peer) > 0, "is given twice");
    refuse_if(peer.address().is_v6() && session.own.identifier == 0,
              "is an IPv6 address, so --router-id is required");
    refuse_if(session.source && session.source->is_v6() != peer.address().is_v6(),
              "is of another IP version than --source");
    peers.push_back(peer);
  }
  return peers;
}

bgp::SpeakerSettings speaker_settings(const BgpFlags& flags) {
  const bgp::SessionSettings session = session_settings(flags);
  return {.peers = peers_in(flags, session),
          .peer = {session, duration_in("--quiet-time", flags.quiet_time),
                   duration_in("--restart-time", flags.restart_time)},
          .most_routes = flags.max_routes,
          .topology = flags.topology};
}

}  // namespace

StartConnector declare_bgp_ls(CLI::App& command) {
  const auto flags = std::make_shared<BgpFlags>();
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    return command.add_option(name, value, help)->type_name(type);
  };
  // An unset variable in a script must not turn MD5 off.
  const auto given = [](const std::string& text) { return text.empty() ? "this is empty" : ""; };
  add("--peer", flags->peers, "HOST:PORT",
      "A router or route reflector to connect to; repeat it for redundant ones")
      ->default_str("");
  add("--as", flags->as, "N", "This connector's AS number")->default_str("");
  add("--peer-as", flags->peer_as, "N", "The peers' AS number, if it is another")->default_str("");
  add("--router-id", flags->router_id, "IP",
      "This connector's BGP identifier; by default the IPv4 address that it connects from");
  add("--source", flags->source, "IP", "The address to connect from");
  add("--md5-key-file", flags->md5_key_file, "FILE", "Sign the sessions with the key in this file")
      ->check(given);
  add("--hold-time", flags->hold_time, "SECONDS", "End a session whose peer is silent this long");
  add("--quiet-time", flags->quiet_time, "SECONDS",
      "Without End-of-RIB, a table is complete once it has not grown for this long");
  add("--restart-time", flags->restart_time, "SECONDS",
      "How long to keep the routers that a peer had before its session was lost, once it is back");
  add("--max-routes", flags->max_routes, "N", "End a session whose peer sends more routes")
      ->check(CLI::Range(1U, UINT32_MAX).description(""));
  declare_topology_flags(command, flags->topology);
  return [flags](const Host& host) {
    return std::make_unique<bgp::Speaker>(host, speaker_settings(*flags));
  };
}

}  // namespace fluxo::connect
